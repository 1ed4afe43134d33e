package sfnc_test

import (
	"encoding/binary"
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
