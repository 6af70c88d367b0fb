//! The module of `ratsphere/snap`. Without `std`, whose panic handler formats a message that
//! nobody can see in WebAssembly, the optimiser drops all such messages.
#![no_std]
#![cfg(target_family = "wasm")]

extern crate ratsphere;

#[global_allocator]
static ALLOCATOR: rlsf::GlobalTlsf = rlsf::GlobalTlsf::new();

#[panic_handler]
fn trap(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}
