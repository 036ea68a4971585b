//! The home monitor on simulated days.

mod gateway;
mod guarantee;
mod health;
mod incidents;
mod marks;
mod restarts;
mod unassigned;
mod years;
