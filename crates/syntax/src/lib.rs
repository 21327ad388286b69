//! Tokens, lossless trees and the formatter of FOPL.
