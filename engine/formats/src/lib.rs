//! Label volumes and segment tables, in and out.
