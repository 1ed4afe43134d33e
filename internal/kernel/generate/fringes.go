package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is meant to read like assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

func magnitude(v reg.VecVirtual) reg.VecVirtual { return binary(VANDPS, v, integer(signBit-1)) }

func squaredLength(a, b reg.VecVirtual) reg.VecVirtual {
	return binary(VADDPS, binary(VMULPS, a, a), binary(VMULPS, b, b))
}

// rowOf is the current block of one slice of an array, for arrays that have more slices than there are registers.
func rowOf(array Mem, i int) Mem {
	const sliceBytes = 24
	samples := GP64()
	MOVQ(array.Offset(sliceBytes*i), samples)
	return Mem{Base: samples, Index: index, Scale: 4}
}

func blockRanges() {
	const side = 16
	begin("blockRanges", "ranges [][3]float32, rows *[16][]float32", "")
	ranges, array := Mem{Base: base(Param("ranges"))}, pointer("rows")
	combines := []func(...Op){VMINPS, VMAXPS, VADDPS}
	finish(func() {
		var totals [3]reg.VecVirtual
		for y := range side {
			block := rowOf(array, y)
			left, right := load(block), load(block.Offset(4*lanes))
			for i, combine := range combines {
				if y == 0 {
					totals[i] = binary(combine, left, right)
				} else {
					totals[i] = binary(combine, totals[i], binary(combine, left, right))
				}
			}
		}
		for i, combine := range combines {
			total := totals[i]
			for _, distance := range []int{4, 2, 1} {
				partners := load(table(func(lane int) uint32 { return uint32(lane ^ distance) }))
				total = binary(combine, total, binary(VPERMPS, partners, total))
			}
			VMOVSS(total.AsX(), ranges.Offset(4*i))
		}
		ADDQ(U8(3*4), ranges.Base)
		ADDQ(U8(side-lanes), index)
	})
}

func markChroma() {
	begin("markChroma", "marks []uint64, a, b []float32, limit float32", "")
	marks, a, b, limit := base(Param("marks")), row("a"), row("b"), scalar("limit")
	finish(func() { storeMarks(compare(squaredLength(load(a), load(b)), notLess, limit), marks) })
}

func markFringes() {
	const aPerL, bPerL = 500.0 / 116, 200.0 / 116
	begin("markFringes", "marks []uint64, lab *[3][]float32, around *[12][]float32, test *[6]float32", "")
	marks, blocks, around, test := base(Param("marks")), rows("lab", 3), pointer("around"), pointer("test")
	finish(func() {
		l, a, b := load(blocks[0]), load(blocks[1]), load(blocks[2])
		var step, bend [3]reg.VecVirtual
		for k := 0; k < 12; k += 3 {
			dl := binary(VSUBPS, load(rowOf(around, k)), l)
			dx := binary(VSUBPS, load(rowOf(around, k+1)), a)
			dz := binary(VSUBPS, load(rowOf(around, k+2)), b)
			VFMADD231PS(constant(aPerL), dl, dx)
			VFNMADD231PS(constant(bPerL), dl, dz)
			for c, d := range []reg.VecVirtual{dx, dl, dz} {
				if k == 0 {
					step[c], bend[c] = magnitude(d), d
				} else {
					step[c], bend[c] = binary(VMAXPS, step[c], magnitude(d)), binary(VADDPS, bend[c], d)
				}
			}
		}
		var moved [2]reg.VecVirtual
		for i, perL := range []float32{aPerL, bPerL} {
			worst := func(of [3]reg.VecVirtual) reg.VecVirtual {
				return binary(VMAXPS, magnitude(binary(VMULPS, of[1], constant(perL))), magnitude(of[2*i]))
			}
			moved[i] = binary(VMULPS, worst(step), spread(test.Offset(4*i)))
			VFMADD231PS(spread(test.Offset(8+4*i)), worst(bend), moved[i])
		}
		allowed := spread(test.Offset(16))
		VFMADD231PS(spread(test.Offset(20)), unary(VSQRTPS, squaredLength(a, b)), allowed)
		storeMarks(compare(squaredLength(moved[0], moved[1]), notLess, binary(VMULPS, allowed, allowed)), marks)
	})
}
