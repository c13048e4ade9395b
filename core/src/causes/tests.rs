//! Inquiries into problems whose answers are known.
