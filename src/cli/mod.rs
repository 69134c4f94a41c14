//! The front command.

use crate::ir::Text;
use crate::runtime::Status;

pub fn main(_arguments: &[Text]) -> Status {
    Status::Code(2)
}
