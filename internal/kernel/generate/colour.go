package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is meant to read like assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

// Eight pixels fill three blocks. Sample c of pixel i is in lane (3i + c) mod 8 of one of them, and no two pixels have
// their sample c in the same lane. So one blend and one permutation take a channel out, or put it in.

// laneMask selects the lanes of a block of pixels that hold a channel.
func laneMask(block, channel int) U8 {
	var mask U8
	for lane := range lanes {
		if (lanes*block+lane)%3 == channel {
			mask |= 1 << lane
		}
	}
	return mask
}

func blend(parts []reg.VecVirtual, mask func(part int) U8) reg.VecVirtual {
	to := YMM()
	VBLENDPS(mask(1), parts[1], parts[0], to)
	VBLENDPS(mask(2), parts[2], to, to)
	return to
}

func interleave3() {
	begin("interleave3", "dst []float32, rows *[3][]float32", "")
	dst, blocks := Mem{Base: base(Param("dst"))}, rows("rows", 3)
	var orders []reg.VecVirtual
	for c := range 3 {
		// 3 is its own inverse modulo 8.
		orders = append(orders, load(table(func(lane int) uint32 { return uint32(3 * (lane + lanes - c) % lanes) })))
	}
	finish(func() {
		var channels []reg.VecVirtual
		for c, block := range blocks {
			channels = append(channels, binary(VPERMPS, orders[c], block))
		}
		for block := range 3 {
			VMOVUPS(blend(channels, func(c int) U8 { return laneMask(block, c) }), dst.Offset(4*lanes*block))
		}
		ADDQ(U8(3*4*lanes), dst.Base)
	})
}

func transform3() {
	begin("transform3", "dst *[3][]float32, pixels []float32, m *[9]float32", "")
	dst, pixels, m := rows("dst", 3), Mem{Base: base(Param("pixels"))}, pointer("m")
	var orders []reg.VecVirtual
	for c := range 3 {
		orders = append(orders, load(table(func(i int) uint32 { return uint32((3*i + c) % lanes) })))
	}
	finish(func() {
		blocks := []reg.VecVirtual{load(pixels), load(pixels.Offset(4 * lanes)), load(pixels.Offset(8 * lanes))}
		var channels []reg.VecVirtual
		for c := range 3 {
			channels = append(channels, binary(VPERMPS, orders[c], blend(blocks, func(block int) U8 { return laneMask(block, c) })))
		}
		for out, block := range dst {
			sum := binary(VMULPS, channels[0], spread(m.Offset(12*out)))
			VFMADD231PS(spread(m.Offset(12*out+4)), channels[1], sum)
			VFMADD231PS(spread(m.Offset(12*out+8)), channels[2], sum)
			VMOVUPS(sum, block)
		}
		ADDQ(U8(3*4*lanes), pixels.Base)
	})
}

// lab takes the three channels through each step together, since every step waits on the one before.
func lab() {
	const toeEnd, toeSlope, toeOffset, inverseCubeRootSeed = 216.0 / 24389, 841.0 / 108, 4.0 / 29, 0x54a2fa8c
	begin("lab", "rows *[3][]float32", "")
	blocks, third := rows("rows", 3), load(constant(1.0/3))
	finish(func() {
		var t, thirds, r [3]reg.VecVirtual
		for c, block := range blocks {
			t[c] = load(block)
			thirds[c] = binary(VMULPS, t[c], third)
			r[c] = binary(VPSUBD, load(integer(inverseCubeRootSeed)), unary(VCVTPS2DQ, binary(VMULPS, unary(VCVTDQ2PS, t[c]), third)))
		}
		for range 3 {
			for c := range r {
				step := binary(VMULPS, thirds[c], r[c])
				VFNMADD213PS(third, binary(VMULPS, r[c], r[c]), step)
				VFMADD231PS(step, r[c], r[c])
			}
		}
		for c := range r {
			toe := load(constant(toeOffset))
			VFMADD231PS(constant(toeSlope), t[c], toe)
			r[c] = choose(compare(t[c], lessOrEqual, constant(toeEnd)), toe, binary(VMULPS, binary(VMULPS, t[c], r[c]), r[c]))
		}
		VMOVUPS(binary(VSUBPS, binary(VMULPS, r[1], constant(116)), constant(16)), blocks[0])
		VMOVUPS(binary(VMULPS, binary(VSUBPS, r[0], r[1]), constant(500)), blocks[1])
		VMOVUPS(binary(VMULPS, binary(VSUBPS, r[1], r[2]), constant(200)), blocks[2])
	})
}

func findNotable() {
	const hueCells = 36
	begin("findNotable", "marks []uint64, cells []int32, lab *[3][]float32, limits []float32, edges *[9]float32, top float32", "")
	marks, cells, blocks, limits := base(Param("marks")), row("cells"), rows("lab", 3), base(Param("limits"))
	edges, top, zero := pointer("edges"), scalar("top"), load(constant(0))
	finish(func() {
		a, b, hue := load(blocks[1]), load(blocks[2]), load(zero)
		across, up := binary(VANDPS, a, integer(signBit-1)), binary(VANDPS, b, integer(signBit-1))
		for edge := range hueCells / 4 {
			VPSUBD(compare(up, greater, binary(VMULPS, across, spread(edges.Offset(4*edge)))), hue, hue) // true is -1
		}
		hue = choose(compare(a, less, zero), binary(VPSUBD, load(integer(hueCells/2)), hue), hue)
		below := binary(VANDPS, compare(b, less, zero), binary(VPCMPGTD, hue, zero))
		hue = choose(below, binary(VPSUBD, load(integer(hueCells)), hue), hue)

		level := binary(VADDPS, load(blocks[0]), constant(0.5))
		level = binary(VMINPS, binary(VMAXPS, level, zero), top) // VMAXPS turns NaN into its last operand
		cell := binary(VPADDD, binary(VPMULLD, unary(VCVTTPS2DQ, level), integer(hueCells)), hue)

		limit, all := load(zero), load(integer(1<<32-1))
		VGATHERDPS(all, Mem{Base: limits, Index: cell, Scale: 4}, limit)
		VMOVUPS(cell, cells)
		squared := binary(VADDPS, binary(VMULPS, a, a), binary(VMULPS, b, b))
		storeMarks(compare(squared, greater, limit), marks)
	})
}
