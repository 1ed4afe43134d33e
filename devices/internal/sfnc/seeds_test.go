package sfnc_test

import (
	"encoding/binary"
	"math"
	"slices"
)

// Each seed is a monochrome camera as another program might leave it: cropped, with automatic
// exposure and gamma on. The addresses were read from the descriptions; the values are plausible
// ones, not recordings.

func seedAlvium() *memory {
	m := newMemory(binary.LittleEndian)
	const yes = 3 // implemented and available
	offer := func(address uint64, count int) { m.words(address, slices.Repeat([]uint32{yes}, count)...) }
	offer(0x800000, 500) // one word for each feature
	for address, count := range map[uint64]int{
		0x10101000: 5, 0x10102070: 4, 0x101b0000: 1, 0x101c2000: 4, 0x10210010: 3, 0x10230010: 4,
		0x10300000: 7, 0x10300090: 2, 0x10301040: 5, 0x1b1c2000: 3, 0x1b1c5000: 3, 0x1b1c9004: 3,
		0xc0000030: 4, 0xd0010000: 2, 0xd0010030: 4,
	} {
		offer(address, count) // one word for each entry
	}
	for address, value := range map[uint64]uint32{
		0x10100000: 0x01080001, 0x10110000: 2848, 0x10110010: 2848, 0x101d0000: 2848 * 2848 * 2,
		0x10120000: 640, 0x10120010: 8, 0x10120030: 8, 0x10130000: 480, 0x10130010: 8, 0x10130030: 8,
		0x10190000: 16, 0x10190010: 2208, 0x10190030: 8, 0x101a0010: 2368, 0x101a0030: 8,
		0x101b0040: 1, 0x101b0044: 1, 0x101b0140: 1, 0x101b0144: 1, 0x101b0280: 1, 0x101b0380: 1,
		0x1b1c1000: 2, 0x1b1c4000: 2, 0x10500030: 1, 0xd0010020: 1,
	} {
		m.words(address, value)
	}
	m.floats(0x10240000, 8, 5000, 20, 1e7, 10) // exposure: value, minimum, maximum, step
	m.floats(0x10410000, 4, 12, 0, 48, 0.1)    // gain
	m.floats(0x10430100, 4, 0.5, 0.4, 2.4, 0.05)
	return m
}

func seedAce2() *memory {
	m := newMemory(binary.BigEndian)
	m.words(0x10000230, 1)                              // acquisition is available
	m.words(0x10007814, 1, 1, 1, 1)                     // formats on offer
	m.words(0x10007894, 0x01080001)                     // Mono8
	m.words(0x10000f00, 262144, 10, 10_000_000, 1, 500) // gain; exposure: minimum, maximum, step, value
	m.words(0x1000337c, 4, 2600, 4, 640, 1, 2160, 1, 480, 0, 1960, 4, 16, 0, 1680, 1, 0)
	for _, trigger := range []uint64{0x1000102c, 0x100010c0, 0x10001164, 0x100011f8, 0x1000128c, 0x10001320, 0x100013b4, 0x10001448} {
		m.words(trigger, 1, 1) // Off and On are available
	}
	m.words(0x10007fe0, 1) // the software trigger is available
	m.words(0x10002db8, 1) // binning
	m.words(0x10002e4c, 1)
	m.words(0x10001b38, 2)     // automatic exposure
	m.words(0x1000344c, 32768) // gamma 0.5
	m.words(0x100034fc, 1)     // look-up table
	m.words(0x100001b8, 2600*2160*2)
	return m
}

// On the ace and the Blackfly a feature is a block: flags, value, minimum, maximum, step.
const present = 0xc0000000

func seedAce() *memory {
	m := newMemory(binary.BigEndian)
	m.words(0x30020, present, 1, 0, 0x46000000) // Mono8; Mono12 and Mono12Packed on offer
	m.words(0x30200, present, 640, 1, 1296, 1)
	m.words(0x30220, present, 480, 1, 966, 1)
	m.words(0x30240, present, 16, 0, 656, 1)
	m.words(0x30100, present, 0, 0, 0x80000000)
	for _, trigger := range []uint64{0x40100, 0x40200} {
		m.words(trigger, present, 0, 0, 0xc0000000, 1)
		m.words(trigger+0x20, present)
		m.words(trigger+0x40, present, 1, 0, 0xc0000000)
	}
	m.words(0x40400, present, 1, 0, 0x40000000)
	m.words(0x40420, present, 2, 0, 0xe0000000) // automatic exposure
	m.words(0x40440, present, 0, 1000)          // time base in ns
	m.words(0x40460, present, 5000, 16, 1_000_000, 1)
	m.words(0x20020, present, 500, 300, 850, 1) // raw gain
	m.words(0x20500, present, 1)                // gamma on
	m.words(0x20520, present, 32768, 0, 262143, 1)
	m.words(0x10088, 1296*966*2)
	return m
}

func seedBlackfly() *memory {
	m := newMemory(binary.LittleEndian)
	// An enumeration is: flags, spare, value, entries available, entries implemented.
	enumeration := func(address uint64, value, entries uint32) { m.words(address, present, 0, value, entries, entries) }
	enumeration(0x86000, 0x01080001, 0b11) // Mono8; Mono16 on offer
	enumeration(0x86080, 0, 1)
	enumeration(0x860a0, 1, 0b110) // 10 bits; 12 on offer
	enumeration(0xc00c0, 0, 1)
	enumeration(0xc2000, 2, 0b111) // automatic exposure
	enumeration(0xc8060, 1, 0b10)
	enumeration(0x104000, 2, 0b111) // automatic gain
	for index := range uint64(3) {
		m.words(0xc8400+0x20*index, present)
		m.words(0xc8800+0x20*index, present)
		enumeration(0xc8c00+0x20*index, 0, 1<<31|1)
	}
	m.words(0x81080, present, 640, 8, 5320, 4)
	m.words(0x81060, present, 480, 6, 3032, 2)
	m.words(0x81040, present, 16, 0, 4680, 4)
	m.words(0xc1000, present, 5000, 12, 30_000_000, 1)
	m.words(0x104400, present, 0, 0, 480, 1)
	m.words(0x104800, present, 0, 0, 130_000, 1)
	m.words(0x101000, present, 205, 64, 1024, 1, 8) // gamma 0.8
	m.words(0x101020, present, 1)
	m.words(0x20002008, 5320*3032*2)
	m.afterWrite = func(address uint64) {
		if address == 0x101024 { // switching gamma off locks its value
			m.words(0x101000, present|1<<28)
		}
	}
	return m
}

// chameleonBase is the start of the Chameleon3's registers, whose inquiry bits are the highest.
const chameleonBase = 0xfffff0f00000

// seedChameleon has Sharpness locked at 1024 and SharpnessEnabled unavailable, as a real one had.
func seedChameleon() *memory {
	m := newMemory(binary.LittleEndian)
	for offset, value := range map[uint64]uint32{
		0x4074: 1<<31 | 1<<26 | 1<<20 | 1<<18, // Mono8, Mono16, Mono12Packed and Mono12p on offer
		0xa00:  1280<<16 | 1024, 0xa04: 16<<16 | 2, 0xa08: 16 << 16, 0xa0c: 640<<16 | 480, 0xa58: 0xff << 24,
		0x5410: 1280 * 1024 * 2,
		0x530:  1<<31 | 1<<26 | 1<<16 | 1<<15, 0x830: 1 << 31, // trigger
		0x51c: 1<<31 | 1<<30 | 1<<25 | 1<<24, 0x81c: 0xc3000000, // automatic exposure
		0x520: 1<<31 | 1<<30 | 1<<25 | 1<<24, 0x820: 0xc3000000, // automatic gain
		0x508: 1<<31 | 1<<27 | 1<<24 | 4095, 0x808: 1<<31 | 1024, // sharpness
		0x1a60: 1<<31 | 1<<25, // defect correction
	} {
		m.words(chameleonBase+offset, value)
	}
	for offset, value := range map[uint64]float32{0x910: 6e-6, 0x914: 1, 0x918: 0.005, 0x920: 0, 0x924: 18, 0x928: 12} {
		m.words(chameleonBase+offset, math.Float32bits(value))
	}
	return m
}

// seedHikrobot is binned, with digital shift, sharpening and HDR on.
func seedHikrobot() *memory {
	m := newMemory(binary.LittleEndian)
	for address, value := range map[uint64]uint32{
		0x101a0: 1 | 1<<9, 0x30610: 0x01080001, 0x31900: 1280 * 1024 * 2,
		0x10184: 32, 0x10188: 8, 0x10190: 16, 0x10194: 2, 0x30310: 1280, 0x30314: 1024, 0x30360: 640, 0x303a0: 480,
		0x10180: 1<<2 | 1<<3 | 1<<15, 0x1018c: 3 | 3<<16, 0x101b0: 1 | 1<<16, 0x304a0: 2<<16 | 2, 0x30600: 1<<16 | 1,
		0x10200: 1 << 2, 0x30800: 2, 0x10210: 1 | 1<<3, 0x10214: 1 << 6, 0x30818: 5, 0x10254: 1, 0x10250: 1023,
		0x10204: 1 | 1<<4 | 1<<5 | 1<<10, 0x30b08: 2, 0x30b04: 5000, 0x1020c: 10, 0x10208: 10_000_000, 0x31450: 1,
		0x10410: 1 << 3, 0x31200: 300, 0x10414: 64, 0x10418: 480,
		0x104a0: 3, 0x104a8: 100, 0x31310: 10, 0x31314: 1 << 16,
		0x104d0: 3, 0x104d8: 1022, 0x31244: 1<<16 | 700,
	} {
		m.words(address, value)
	}
	return m
}

// seedUEye has a gain of 1 to 4 times.
func seedUEye() *memory {
	m := newMemory(binary.LittleEndian)
	for address, value := range map[uint64]uint32{
		0x1ac: 7, 0x1a8: 0x01080001, 0x3fc: 752 * 480 * 2, 0x218: 2, 0x23c: 1,
		0x158: 1, 0x114: 752, 0x118: 480, 0x11c: 320, 0x120: 16, 0x124: 4, 0x128: 240, 0x12c: 4, 0x130: 2,
		0x16c0: 1, 0x28c: 2,
		0x288: 1, 0x278: 5_000_000, 0x27c: 20_000, 0x280: 1_000_000_000, 0x284: 20_000,
		0x2b8: 1, 0x298: 150, 0x29c: 100, 0x2a0: 400, 0x2a4: 1,
	} {
		m.words(address, value)
	}
	return m
}
