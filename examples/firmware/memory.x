/* Arm's MPS2 board with a Cortex-M3, which QEMU emulates. The programs use little of its RAM. */
MEMORY {
  FLASH : ORIGIN = 0x00000000, LENGTH = 256K
  ATLAS : ORIGIN = 0x00040000, LENGTH = 3840K
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}

SECTIONS {
  .atlas : { *(.atlas) } > ATLAS
} INSERT AFTER .gnu.sgstubs;
