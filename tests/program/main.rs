//! Runs the program as a user would. One test binary, so that there is one link step.

mod archives;
mod corpus;
mod damage;
mod folders;
mod identification;
mod profiles;
mod signatures;
mod support;
