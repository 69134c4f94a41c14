//! Who the user is, and where users live.
//!
//! The password file is read directly, because a static binary cannot load the C library's name services.

use crate::ir::Text;

struct Account {
    name: Text,
    id: Text,
    home: Text,
}

fn find(wanted: impl Fn(&Account) -> bool) -> Option<Account> {
    let file = std::fs::read("/etc/passwd").ok()?;
    let accounts = file.split(|&byte| byte == b'\n').filter_map(|line| {
        let fields: Vec<_> = line.split(|&byte| byte == b':').collect();
        let [name, _, id, _, _, home, ..] = fields[..] else { return None };
        Some(Account { name: name.into(), id: id.into(), home: home.into() })
    });
    accounts.into_iter().find(wanted)
}

pub fn home_of(name: &[u8]) -> Option<Text> {
    find(|account| *account.name == *name).map(|account| account.home)
}

fn user_id() -> Text {
    Text::number(nix::unistd::geteuid().as_raw())
}

/// The effective user's login name.
pub fn login_name() -> Option<Text> {
    let id = user_id();
    find(|account| account.id == id).map(|account| account.name)
}

/// The effective user's login name or, if there is none, number.
pub fn user_name() -> Text {
    login_name().unwrap_or_else(user_id)
}

pub fn host_name() -> Text {
    nix::unistd::gethostname().map_or(Text::EMPTY, |name| Text::new(name.as_encoded_bytes()))
}
