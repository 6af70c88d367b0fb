//! What the programs in `bin` share. They are for a Cortex-M3 with no allocator and no FPU.
//! Built for the host, all but `costs` print the same as there.
#![cfg_attr(target_os = "none", no_std)]

#[cfg(target_os = "none")]
pub mod board;
pub mod fixes;
pub mod places;
pub mod world;

/// Where a program's text goes.
pub type Output<'a> = &'a mut dyn FnMut(&[u8]);

/// Writes some fields in hexadecimal, and then a word.
pub fn write_line(write: Output<'_>, fields: &[&[u8]], word: &str) {
    for field in fields {
        for chunk in field.chunks(32) {
            let mut hex = [[0; 2]; 32];
            for (digits, byte) in hex.iter_mut().zip(chunk) {
                *digits = [byte >> 4, byte & 15].map(|n| b"0123456789abcdef"[usize::from(n)]);
            }
            write(hex[..chunk.len()].as_flattened());
        }
        write(b" ");
    }
    write(word.as_bytes());
    write(b"\n");
}

/// Makes a function of an [`Output`] the program.
#[macro_export]
macro_rules! program {
    ($report:path) => {
        #[cfg(target_os = "none")]
        #[cortex_m_rt::entry]
        fn start() -> ! {
            $crate::board::run($report)
        }

        #[cfg(not(target_os = "none"))]
        fn main() -> Result<(), Box<dyn std::error::Error>> {
            Ok($report(&mut |bytes| print!("{}", String::from_utf8_lossy(bytes)))?)
        }
    };
}
