//! Takes checked FOPL to verdicts.
