package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is meant to read like assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

const curveTerms = 5

// applyCurve takes v through the curve whose coefficients are in memory.
func applyCurve(v, scale reg.VecVirtual, coefficients Mem) {
	u := binary(VMINPS, binary(VMULPS, v, scale), constant(1))
	sum := spread(coefficients.Offset(4 * (curveTerms - 1)))
	for i := curveTerms - 2; i >= 0; i-- {
		VFMADD213PS(spread(coefficients.Offset(4*i)), u, sum)
	}
	VFMADD231PS(binary(VMULPS, v, u), sum, v)
}

func curve() {
	begin("curve", "row []float32, coefficients *[5]float32, scale float32", "")
	block, coefficients, scale := row("row"), pointer("coefficients"), scalar("scale")
	finish(func() {
		v := load(block)
		applyCurve(v, scale, coefficients)
		VMOVUPS(v, block)
	})
}

// cameraField has more constants than there are registers, so it reads each where it is needed.
func cameraField() {
	const clipAt, hotAt, dimmestAt, scalesAt, curveAt = 6, 7, 8, 9, 11
	begin("cameraField", "dst []float32, marks []uint64, rows *[4][]byte, veils *[2][]float32, constants *[16]float32", "")
	dst, marks, constants := row("dst"), base(Param("marks")), pointer("constants")
	blocks, veils := rows("rows", 4), rows("veils", 2)
	k := func(i int) reg.VecVirtual { return spread(constants.Offset(4 * i)) }
	finish(func() {
		var counts [4]reg.VecVirtual
		for i, block := range blocks {
			block.Scale = 2
			counts[i] = unary(VCVTDQ2PS, unary(VPMOVZXWD, block))
		}
		clipped := compare(binary(VMAXPS, counts[0], counts[1]), notBelow, k(clipAt))
		marked := binary(VORPS, clipped, compare(counts[3], notBelow, k(hotAt)))
		for i, v := range counts[:2] {
			VMULPS(k(3*i), v, v)
			VFMADD231PS(k(3*i+1), counts[2], v)
			VFMADD231PS(k(3*i+2), counts[3], v)
			applyCurve(v, k(scalesAt+i), constants.Offset(4*curveAt))
			VSUBPS(veils[i], v, v)
		}
		storeMarks(binary(VORPS, marked, compare(counts[1], less, k(dimmestAt))), marks)
		VMOVUPS(binary(VDIVPS, counts[0], counts[1]), dst)
	})
}
