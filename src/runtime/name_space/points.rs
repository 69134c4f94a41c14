//! Mount points: the targets of binds, and what is bound to each.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::table::Table;
use super::union::{Listing, Workshop};
use super::{BindError, Creation, FileKind, Located, Position};

#[derive(Clone, Debug)]
pub struct Point {
    pub path: PathBuf,
    kind: FileKind,
    /// The inode that lies under the bind. While the path leads to another, the bind is hidden along with its target.
    covered: u64,
    pub is_shown: bool,
    /// In the order in which they are searched.
    pub members: Vec<Member>,
    /// The slot that is mounted at the path: the only member's, or a union of them all.
    view: PathBuf,
    /// For a union, what it was made from.
    pub listing: Option<Listing>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub slot: PathBuf,
    /// The source as `bind` found it. The folder that was at the target before has none.
    source: Option<Located>,
    /// Whether the bind that brought the member before this one brought this one too, its source being a union.
    is_sequel: bool,
    pub creation: Creation,
    pub workshop: Option<Workshop>,
}

impl Point {
    pub fn uses(&self, slot: &Path) -> bool {
        let is_held_by = |member: &Member| {
            member.slot == slot || member.workshop.as_ref().is_some_and(|it| it.slot == slot)
        };
        self.view == slot || self.members.iter().any(is_held_by)
    }

    pub fn forbids_creation(&self) -> bool {
        self.members.iter().all(|member| member.creation == Creation::Forbidden)
            && self.members.iter().any(|member| member.source.is_some())
    }

    fn has_its_target(&self) -> bool {
        let file = self.path.symlink_metadata();
        file.is_ok_and(|file| file.ino() == self.covered && FileKind::of(&file) == self.kind)
    }
}

impl Table {
    /// The number of the point that is shown at a path.
    pub fn point_at(&self, path: &Path) -> Option<usize> {
        self.points.iter().position(|point| point.is_shown && point.path == path)
    }

    pub fn bind(
        &mut self,
        source: &Located,
        target: &Located,
        position: Position,
        creation: Creation,
    ) -> Result<(), BindError> {
        let added = self.members_for(source, creation)?;
        let known = self.point_at(&target.path);
        self.lift(&target.path)?;
        let mut members = match (position, known.map(|index| self.points.remove(index))) {
            (Position::Instead, _) => vec![],
            (_, Some(point)) => point.members,
            (_, None) => vec![self.member_for(target, Creation::Forbidden)?],
        };
        let at = if position == Position::After { members.len() } else { 0 };
        members.splice(at..at, added);
        self.add_point(&target.path, members)?;
        self.show_points()
    }

    /// The members that a bind of `source` brings: itself or, if something is bound there, the members of that.
    fn members_for(
        &mut self,
        source: &Located,
        creation: Creation,
    ) -> Result<Vec<Member>, BindError> {
        let mut members = match self.point_at(&source.path).map(|index| &self.points[index]) {
            Some(point) if point.listing.is_some() || creation == Creation::Allowed => {
                point.members.clone()
            }
            _ => vec![self.member_for(source, creation)?],
        };
        for (index, member) in members.iter_mut().enumerate() {
            (member.source, member.is_sequel) = (Some(source.clone()), index > 0);
            if creation == Creation::Forbidden {
                member.creation = creation;
            }
        }
        Ok(members)
    }

    fn member_for(&mut self, file: &Located, creation: Creation) -> Result<Member, BindError> {
        let slot = self.hold(&file.path, file.kind)?;
        let needs_workshop = creation == Creation::Allowed && file.kind == FileKind::Folder;
        let workshop = if needs_workshop { Workshop::for_folder(self, &file.path)? } else { None };
        Ok(Member { slot, source: None, is_sequel: false, creation, workshop })
    }

    /// Undoes the first bind of `source` at the target or, without a source, every bind there.
    pub fn unmount(&mut self, source: Option<&Located>, target: &Path) -> Result<(), BindError> {
        let mut members = self.take_point(target)?;
        match source {
            None => members.clear(),
            Some(source) => {
                // The path serves for a source that this very bind has covered.
                let is_same =
                    |it: &Located| it.identity == source.identity || it.path == source.path;
                let first = members.iter().position(|it| it.source.as_ref().is_some_and(is_same));
                let first = first.ok_or(BindError::NotInUnion)?;
                let sequels = members[first + 1..].iter().take_while(|it| it.is_sequel).count();
                members.drain(first..=first + sequels);
            }
        }
        self.add_point(target, members)?;
        self.show_points()
    }

    /// Makes a union anew, from what its members hold now.
    pub fn rebuild(&mut self, target: &Path) -> Result<(), BindError> {
        let members = self.take_point(target)?;
        self.add_point(target, members)?;
        self.show_points()
    }

    /// Makes a folder the root. The binds inside it stay, under their new paths.
    pub fn move_root(&mut self, root: &Path) -> Result<(), BindError> {
        let slot = self.hold(root, FileKind::Folder)?;
        self.cover("/".as_ref(), &slot)?;
        self.points.retain_mut(|point| match point.path.strip_prefix(root) {
            Ok(rest) if point.path != root => {
                point.path = Path::new("/").join(rest);
                true
            }
            _ => false,
        });
        Ok(())
    }

    fn take_point(&mut self, target: &Path) -> Result<Vec<Member>, BindError> {
        let index = self.point_at(target).ok_or(BindError::NotMounted)?;
        self.lift(target)?;
        Ok(self.points.remove(index).members)
    }

    /// Records a point that is yet to be shown, at a path that has been lifted. Points are kept outermost first.
    fn add_point(&mut self, path: &Path, members: Vec<Member>) -> Result<(), BindError> {
        let (view, listing) = match &*members {
            [] => return Ok(()),
            [only] => (only.slot.clone(), None),
            _ => self.unite(&members).map(|(view, listing)| (view, Some(listing)))?,
        };
        let file = path.metadata()?;
        let (path, kind, covered) = (path.to_owned(), FileKind::of(&file), file.ino());
        let at = self.points.partition_point(|point| point.path < path);
        self.points
            .insert(at, Point { path, kind, covered, is_shown: false, members, view, listing });
        Ok(())
    }

    /// Takes away what is shown at a path and inside it, until [`Table::show_points`].
    fn lift(&mut self, path: &Path) -> Result<(), BindError> {
        for index in (0..self.points.len()).rev() {
            let point = &self.points[index];
            if point.is_shown && point.path.starts_with(path) {
                self.uncover(&point.path)?;
                self.points[index].is_shown = false;
            }
        }
        Ok(())
    }

    fn show_points(&mut self) -> Result<(), BindError> {
        for index in 0..self.points.len() {
            let point = &self.points[index];
            if self.point_at(&point.path).is_none() && point.has_its_target() {
                self.cover(&point.path, &point.view)?;
                self.points[index].is_shown = true;
            }
        }
        Ok(())
    }
}
