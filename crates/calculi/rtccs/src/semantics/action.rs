//! The labels of transitions.

use crate::ccs::{NameId, Program, Value, rename};
use crate::table::{Table, id};

id!(ActionId);
id!(ChannelId);

/// These two sort before every other action.
pub const TAU: ActionId = ActionId(0);
pub const TICK: ActionId = ActionId(1);

/// What a sender and a receiver must agree on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Channel {
    pub name: NameId,
    pub index: Option<Value>,
    pub carries_value: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Action {
    Tau,
    Tick,
    Send(ChannelId, Option<Value>),
    /// On a channel that carries a value, `None` stands for the readiness to receive any.
    Receive(ChannelId, Option<Value>),
}

impl Action {
    pub fn channel(self) -> Option<ChannelId> {
        match self {
            Self::Tau | Self::Tick => None,
            Self::Send(channel, _) | Self::Receive(channel, _) => Some(channel),
        }
    }
}

pub struct Actions {
    pub table: Table<ActionId, Action>,
    pub channels: Table<ChannelId, Channel>,
}

impl Actions {
    pub fn new() -> Self {
        let mut table = Table::default();
        table.intern(Action::Tau);
        table.intern(Action::Tick);
        Self { table, channels: Table::default() }
    }

    pub fn renamed(&mut self, action: ActionId, renaming: &[(NameId, NameId)]) -> ActionId {
        let mut moved = |id| {
            let channel = self.channels[id];
            self.channels.intern(Channel { name: rename(renaming, channel.name), ..channel })
        };
        let renamed = match self.table[action] {
            Action::Tau | Action::Tick => return action,
            Action::Send(channel, value) => Action::Send(moved(channel), value),
            Action::Receive(channel, value) => Action::Receive(moved(channel), value),
        };
        self.table.intern(renamed)
    }

    pub fn labels(&self, program: &Program) -> Vec<String> {
        let visible = |bar: &str, channel: ChannelId, value: Option<Value>| {
            let Channel { name, index, .. } = self.channels[channel];
            let index = index.map(|index| format!("@{index}")).unwrap_or_default();
            let value = value.map(|value| format!("({value})")).unwrap_or_default();
            format!("{bar}{}{index}{value}", program.names[name])
        };
        let label = |(_, action): (ActionId, &Action)| match *action {
            Action::Tau => "tau".into(),
            Action::Tick => "tick".into(),
            Action::Send(channel, value) => visible("'", channel, value),
            Action::Receive(channel, value) => visible("", channel, value),
        };
        self.table.iter().map(label).collect()
    }
}
