mod client;
mod closure;
mod lanes;
mod limits;
mod networks;
