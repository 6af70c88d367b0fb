//! Start-up, semihosted output, and measuring the stack.

use crate::Output;
use core::fmt::Write;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_semihosting::{debug, hio};

/// Empty, since no program allocates.
#[cfg(feature = "heap")]
#[global_allocator]
static HEAP: embedded_alloc::LlffHeap = embedded_alloc::LlffHeap::empty();

fn exit(succeeded: bool) -> ! {
    loop {
        debug::exit(if succeeded { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    }
}

#[panic_handler]
fn on_panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(false)
}

/// Start-up painted the free RAM; the stack has reached as far as the paint is gone.
fn stack_bytes() -> usize {
    unsafe extern "C" {
        static _stack_start: u32;
        static _stack_end: u32;
    }
    let (bottom, top) = (&raw const _stack_end, &raw const _stack_start);
    let words = (top.addr() - bottom.addr()) / 4;
    // SAFETY: the linker script puts both ends in RAM, and the words between are only read.
    let painted = (0..words)
        .take_while(|&word| unsafe { bottom.add(word).read_volatile() } == 0xcccc_cccc)
        .count();
    4 * (words - painted)
}

/// Runs a program with the timer on, and then logs the stack that it took.
pub fn run<E>(report: fn(Output<'_>) -> Result<(), E>) -> ! {
    let (Some(mut core), Ok(mut out), Ok(mut log)) =
        (cortex_m::Peripherals::take(), hio::hstdout(), hio::hstderr())
    else {
        exit(false)
    };
    core.SYST.set_clock_source(SystClkSource::Core);
    core.SYST.set_reload(0xff_ffff);
    core.SYST.clear_current();
    core.SYST.enable_counter();
    let reported = report(&mut |bytes| out.write_all(bytes).unwrap_or_else(|()| exit(false)));
    exit(reported.is_ok() && writeln!(log, "stack {}", stack_bytes()).is_ok())
}
