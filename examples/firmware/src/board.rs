//! Start-up, semihosted output, and measuring the stack and the instructions.

use core::{fmt::Write, hint::black_box};
use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::{debug, hio};

const CALIBRATION_LOOPS: u32 = 1_000_000;

/// Empty, since the geofence allocates nothing.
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

/// The timer counts down through 24 bits. Under `-icount`, QEMU's clock advances by instructions.
fn ticks(work: impl FnOnce()) -> u64 {
    let start = SYST::get_current();
    work();
    u64::from(start.wrapping_sub(SYST::get_current()) & 0xff_ffff)
}

fn instructions_per_snap() -> u64 {
    // SAFETY: the loop changes only its own register and the flags.
    let known = ticks(|| unsafe {
        core::arch::asm!("2: subs {0}, #1", "bne 2b", inout(reg) CALIBRATION_LOOPS => _)
    });
    let listing = ticks(|| crate::fixes::scattered().for_each(|fix| _ = black_box(fix)));
    let snapping =
        ticks(|| crate::fixes::scattered().for_each(|fix| _ = black_box(black_box(fix).snap())));
    (snapping - listing) * 2 * u64::from(CALIBRATION_LOOPS)
        / known
        / crate::fixes::scattered().count() as u64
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

#[cortex_m_rt::entry]
fn start() -> ! {
    let (Some(mut core), Ok(mut out), Ok(mut log)) =
        (cortex_m::Peripherals::take(), hio::hstdout(), hio::hstderr())
    else {
        exit(false)
    };
    core.SYST.set_clock_source(SystClkSource::Core);
    core.SYST.set_reload(0xff_ffff);
    core.SYST.clear_current();
    core.SYST.enable_counter();
    let reported = crate::report(|bytes| out.write_all(bytes).unwrap_or_else(|()| exit(false)));
    let logged =
        writeln!(log, "instructions {}\nstack {}", instructions_per_snap() as u32, stack_bytes());
    exit(reported.is_ok() && logged.is_ok())
}
