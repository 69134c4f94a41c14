//! Not built yet.

use super::Invocation;
use crate::runtime::{Host, Status};

pub fn main(_host: &mut Host, _invocation: &Invocation) -> Status {
    Status::Code(2)
}

pub use main as rm;
