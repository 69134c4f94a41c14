//! Changes to the table of mounts. Each takes effect as a whole or not at all.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use nix::unistd::{chdir, fchdir};

use super::error::Step;
use super::privilege::Privilege;
use super::table::{Outside, Table};
use super::{BindError, Creation, FileKind, Located, Position, union};
use crate::ir::Text;
use crate::runtime::{Errno, Host};

impl Host {
    pub fn bind(
        &mut self,
        source: &Located,
        target: &Located,
        position: Position,
        creation: Creation,
    ) -> Result<(), BindError> {
        if source.kind != target.kind
            || source.kind == FileKind::File && position != Position::Instead
        {
            return Err(BindError::Mismatch);
        }
        self.change_table(|table| table.bind(source, target, position, creation))
    }

    pub fn unmount(&mut self, source: Option<&Located>, target: &Located) -> Result<(), BindError> {
        let table = self.name_space.table.as_ref();
        table.and_then(|table| table.point_at(&target.path)).ok_or(BindError::NotMounted)?;
        self.change_table(|table| table.unmount(source, &target.path))
    }

    /// Makes the working directory the root.
    pub fn move_root(&mut self) -> Result<(), BindError> {
        let root = Located::find(".".as_ref()).map_err(Step::WorkingDirectory.refused())?;
        self.change_table(|table| table.move_root(&root.path))?;
        Ok(self.enter(b"/")?)
    }

    /// Whether a file at this path would be a new one in a bound folder that takes none.
    pub fn forbids_creation(&self, path: &Path) -> bool {
        let Some(table) = &self.name_space.table else { return false };
        let folder = Path::new(".").join(path).parent().and_then(|it| it.canonicalize().ok());
        let point = folder.and_then(|folder| table.point_at(&folder));
        point.is_some_and(|index| table.points[index].forbids_creation())
            && path.symlink_metadata().is_err()
    }

    /// Brings unions up to date with their members. The kernel does not, so the shell does before each command.
    #[inline]
    pub(in crate::runtime) fn refresh_unions(&mut self) {
        if self.name_space.table.is_some() {
            self.rebuild_stale_unions();
        }
    }

    /// A union that cannot be rebuilt stays as it was.
    #[cold]
    fn rebuild_stale_unions(&mut self) {
        for path in self.name_space.table.as_mut().map(stale_unions).unwrap_or_default() {
            let _ = self.change_table(|table| table.rebuild(&path));
        }
    }

    /// Edits a copy of the table and stays in it, or else comes back.
    fn change_table(
        &mut self,
        edit: impl FnOnce(&mut Table) -> Result<(), BindError>,
    ) -> Result<(), BindError> {
        let before = self.fork_name_space().map_err(Step::WorkingDirectory.refused())?;
        let _privilege = Privilege::obtain()?;
        let present = self.name_space.table.as_ref();
        let outside = match present {
            Some(table) => table.outside.clone(),
            None => Rc::new(Outside::here()?),
        };
        let copy = present.map_or_else(|| Table::first(outside.clone()), Table::copy);
        let edited = copy.and_then(|(mut table, directory)| {
            edit(&mut table)?;
            table.sweep()?;
            // By its path, the working directory is whatever has now been bound there. It may also have been hidden.
            let path = before.name_space.directory.as_ref().map(Text::as_path);
            path.ok_or(Errno::ENOENT).and_then(chdir).or_else(|_| fchdir(&directory))?;
            Ok(table)
        });
        match edited {
            Ok(table) => self.name_space.table = Some(table),
            Err(error) => {
                // If no copy was made, there may be no right to move either, and no need.
                let _ = present.map_or_else(|| outside.enter(), Table::enter);
                before.enter_directory().map_err(Step::WorkingDirectory.refused())?;
                return Err(error);
            }
        }
        Ok(())
    }
}

fn stale_unions(table: &mut Table) -> Vec<PathBuf> {
    let mut stale = Vec::new();
    for point in table.points.iter_mut().filter(|point| point.is_shown) {
        let Some(listing) = &mut point.listing else { continue };
        if listing.renew(&table.store, &point.members) == Ok(true) {
            stale.push(point.path.clone());
        } else {
            let _ = union::forget_lookups(&point.path, &point.members);
        }
    }
    stale
}
