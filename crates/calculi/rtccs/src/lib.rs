//! Real-time objects in RtCCS.
