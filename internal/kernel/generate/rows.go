package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo is meant to read like assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

const signBit = 1 << 31

func fromUint16() {
	begin("fromUint16", "dst []float32, src []byte", "")
	dst, src := row("dst"), Mem{Base: base(Param("src")), Index: index, Scale: 2}
	finish(func() { VMOVUPS(unary(VCVTDQ2PS, unary(VPMOVZXWD, src)), dst) })
}

func flatField() {
	begin("flatField", "dst []float32, marks []uint64, rows *[4][]byte, constants *[9]float32", "")
	dst, marks, blocks, constants := row("dst"), base(Param("marks")), rows("rows", 4), pointer("constants")
	var k [9]reg.VecVirtual
	for i := range k {
		k[i] = spread(constants.Offset(4 * i))
	}
	finish(func() {
		var counts [4]reg.VecVirtual
		for i, block := range blocks {
			block.Scale = 2
			counts[i] = unary(VCVTDQ2PS, unary(VPMOVZXWD, block))
		}
		marked := binary(VORPS, compare(binary(VMAXPS, counts[0], counts[1]), notBelow, k[6]), compare(counts[3], notBelow, k[7]))
		for i, v := range counts[:2] {
			VMULPS(k[3*i], v, v)
			VFMADD231PS(k[3*i+1], counts[2], v)
			VFMADD231PS(k[3*i+2], counts[3], v)
		}
		storeMarks(binary(VORPS, marked, compare(counts[1], less, k[8])), marks)
		VMOVUPS(binary(VDIVPS, counts[0], counts[1]), dst)
	})
}

// mix takes four blocks at a time while it can, to spread the cost of the loop over the rows.
func mix() {
	const sliceBytes = 24
	begin("mix", "dst []float32, rows [][]float32, weights []float32, offset float32", "")
	n, dst, offset := Load(Param("n"), GP64()), row("dst"), scalar("offset")
	first, count, weights := base(Param("rows")), Load(Param("rows").Len(), GP64()), base(Param("weights"))
	for _, pass := range []struct {
		name   string
		blocks int
	}{{"wide", 4}, {"narrow", 1}} {
		next, slice, k, samples := GP64(), GP64(), GP64(), GP64()
		Label(pass.name)
		LEAQ(Mem{Base: index, Disp: pass.blocks * lanes}, next)
		CMPQ(next, n)
		JGT(LabelRef(pass.name + "Done"))
		sums := make([]reg.VecVirtual, pass.blocks)
		for i := range sums {
			sums[i] = load(offset)
		}
		MOVQ(first, slice)
		XORQ(k, k)
		Label(pass.name + "Row")
		MOVQ(Mem{Base: slice}, samples)
		weight := spread(Mem{Base: weights, Index: k, Scale: 4})
		for i, sum := range sums {
			VFMADD231PS(Mem{Base: samples, Index: index, Scale: 4, Disp: 4 * lanes * i}, weight, sum)
		}
		ADDQ(U8(sliceBytes), slice)
		INCQ(k)
		CMPQ(k, count)
		JLT(LabelRef(pass.name + "Row"))
		for i, sum := range sums {
			VMOVUPS(sum, dst.Offset(4*lanes*i))
		}
		MOVQ(next, index)
		JMP(LabelRef(pass.name))
		Label(pass.name + "Done")
	}
	VZEROUPPER()
	RET()
}

func divide() {
	begin("divide", "dst, src []float32", "")
	dst, src := row("dst"), row("src")
	finish(func() { VMOVUPS(binary(VDIVPS, load(dst), src), dst) })
}

func addUnclipped() {
	begin("addUnclipped", "sum, times, signal, counts []float32, time, clip float32", "")
	sum, times, signal, counts, time, clip := row("sum"), row("times"), row("signal"), row("counts"), scalar("time"), scalar("clip")
	finish(func() {
		good := compare(clip, greater, counts)
		VMOVUPS(binary(VADDPS, binary(VANDPS, good, signal), sum), sum)
		VMOVUPS(binary(VADDPS, binary(VANDPS, good, time), times), times)
	})
}

func rootProducts() {
	begin("rootProducts", "rows *[3][]float32", "")
	blocks, zero := rows("rows", 3), load(constant(0))
	finish(func() {
		values := []reg.VecVirtual{load(blocks[0]), load(blocks[1]), load(blocks[2])}
		for i, v := range values {
			root := unary(VSQRTPS, binary(VMAXPS, binary(VMULPS, v, values[(i+1)%3]), zero))
			VMOVUPS(binary(VORPS, root, binary(VANDPS, v, integer(signBit))), blocks[i])
		}
	})
}

// skipInside returns the start of the first block that has a sample outside the range, or n.
func skipInside() {
	begin("skipInside", "src []float32, low, high float32", "int")
	src, low, high := row("src"), scalar("low"), scalar("high")
	repeat(func() {
		v, bits := load(src), GP32()
		VMOVMSKPS(binary(VANDPS, compare(v, notBelow, low), compare(v, less, high)), bits)
		CMPL(bits, U32(1<<lanes-1))
		JNE(LabelRef("found"))
	})
	Label("found")
	Store(index, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

func markNotBelow() {
	begin("markNotBelow", "marks []uint64, src []float32, limit float32", "")
	marks, src, limit := base(Param("marks")), row("src"), scalar("limit")
	finish(func() { storeMarks(compare(load(src), notLess, limit), marks) })
}

func sum5() {
	begin("sum5", "dst []float32, rows *[5][]float32", "")
	dst, blocks := row("dst"), rows("rows", 5)
	finish(func() {
		sum := load(blocks[0])
		for _, block := range blocks[1:] {
			VADDPS(block, sum, sum)
		}
		VMOVUPS(sum, dst)
	})
}

func addSobel() {
	begin("addSobel", "dst []float32, rows *[3][]float32", "")
	dst, blocks, two := row("dst"), rows("rows", 3), load(constant(2))
	finish(func() {
		step := func(toRow, toColumn, fromRow, fromColumn int) reg.VecVirtual {
			return binary(VSUBPS, load(blocks[toRow].Offset(4*toColumn)), blocks[fromRow].Offset(4*fromColumn))
		}
		falling, rising := step(2, 2, 0, 0), step(0, 2, 2, 0)
		gx, gy, sum := binary(VADDPS, falling, rising), binary(VSUBPS, falling, rising), load(dst)
		VFMADD231PS(step(1, 2, 1, 0), two, gx)
		VFMADD231PS(step(2, 1, 0, 1), two, gy)
		VFMADD231PS(gx, gx, sum)
		VFMADD231PS(gy, gy, sum)
		VMOVUPS(sum, dst)
	})
}

func interpolate() {
	const taps, powers = 6, 6
	begin("interpolate", "dst []float32, rows *[6][]float32, weights *[3][6]float32, start, drift float32", "")
	dst, blocks, weights, start, drift := row("dst"), rows("rows", taps), pointer("weights"), scalar("start"), scalar("drift")
	position := load(table(func(i int) uint32 { return math.Float32bits(float32(i)) }))
	finish(func() {
		u := load(start)
		VFMADD231PS(position, drift, u)
		VADDPS(constant(lanes), position, position)
		squared := binary(VMULPS, u, u)
		var sums [2]reg.VecVirtual // of the even and the odd powers
		for pair := range taps / 2 {
			near, far := load(blocks[pair]), load(blocks[taps-1-pair])
			for parity, combine := range []func(...Op){VADDPS, VSUBPS} {
				coefficient := func(power int) reg.VecVirtual { return spread(weights.Offset(4 * (pair*powers + power + parity))) }
				weight := coefficient(4)
				VFMADD213PS(coefficient(2), squared, weight)
				VFMADD213PS(coefficient(0), squared, weight)
				if pair == 0 {
					sums[parity] = binary(VMULPS, weight, binary(combine, near, far))
				} else {
					VFMADD231PS(binary(combine, near, far), weight, sums[parity])
				}
			}
		}
		VFMADD231PS(sums[1], u, sums[0])
		VMOVUPS(sums[0], dst)
	})
}
