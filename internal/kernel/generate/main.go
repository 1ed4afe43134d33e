// Generate writes package kernel's AVX2 assembly. Each function here mirrors the portable one of the same name.
package main

import (
	"fmt"
	"math"
	"strings"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // avo is meant to read like assembly
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // likewise
	"github.com/mmcloughlin/avo/reg"
)

const lanes = 8

// The predicates of VCMPPS.
const (
	less        = U8(0x11)
	lessOrEqual = U8(0x12)
	notLess     = U8(0x15)
	notBelow    = U8(0x1d)
	greater     = U8(0x1e)
)

func main() {
	ConstraintExpr("!purego")
	for _, function := range []func(){
		blockRanges, markChroma, markFringes,
		fromUint16, flatField, mix, divide, addUnclipped, rootProducts, skipInside, markNotBelow,
		interleave3, transform3, sum5, addSobel, interpolate, lab, findNotable, curve, cameraField,
	} {
		function()
	}
	Generate()
}

// index is the number of samples that the function being written has done.
var index reg.GPVirtual

// begin starts a function whose first parameter, n, is its number of samples: a multiple of eight above zero.
func begin(name, parameters, result string) {
	TEXT(name+"AVX2", NOSPLIT, strings.TrimSpace("func(n int, "+parameters+") "+result))
	Pragma("noescape")
	index = GP64()
	XORQ(index, index)
}

// repeat writes a loop over the blocks of eight samples.
func repeat(body func()) {
	n := Load(Param("n"), GP64())
	Label("loop")
	body()
	ADDQ(U8(lanes), index)
	CMPQ(index, n)
	JLT(LabelRef("loop"))
}

// finish is repeat, and the return.
func finish(body func()) {
	repeat(body)
	VZEROUPPER()
	RET()
}

func base(slice gotypes.Component) reg.Register { return Load(slice.Base(), GP64()) }

// row returns the current block of a slice parameter of four-byte samples.
func row(name string) Mem { return Mem{Base: base(Param(name)), Index: index, Scale: 4} }

// rows is row for each slice of the array that a parameter points to.
func rows(name string, count int) (blocks []Mem) {
	array := Dereference(Param(name))
	for i := range count {
		blocks = append(blocks, Mem{Base: base(array.Index(i)), Index: index, Scale: 4})
	}
	return blocks
}

func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

// scalar returns a float32 parameter in every lane.
func scalar(name string) reg.VecVirtual { return spread(Load(Param(name), XMM())) }

func spread(from Op) reg.VecVirtual { return unary(VBROADCASTSS, from) }

func load(from Op) reg.VecVirtual { return unary(VMOVUPS, from) }

func unary(instruction func(...Op), from Op) reg.VecVirtual {
	to := YMM()
	instruction(from, to)
	return to
}

// binary returns a op b, in the order in which it is read.
func binary(instruction func(...Op), a reg.VecVirtual, b Op) reg.VecVirtual {
	to := YMM()
	instruction(b, a, to)
	return to
}

func compare(a reg.VecVirtual, predicate U8, b Op) reg.VecVirtual {
	to := YMM()
	VCMPPS(predicate, b, a, to)
	return to
}

// choose takes each lane from yes where mask is set, and from no elsewhere.
func choose(mask reg.VecVirtual, yes Op, no reg.VecVirtual) reg.VecVirtual {
	to := YMM()
	VBLENDVPS(mask, yes, no, to)
	return to
}

var tables = map[[lanes]uint32]Mem{}

// table returns a constant block in memory.
func table(lane func(i int) uint32) Mem {
	var values [lanes]uint32
	for i := range values {
		values[i] = lane(i)
	}
	if _, known := tables[values]; !known {
		tables[values] = GLOBL(fmt.Sprint("table", len(tables)), RODATA|NOPTR)
		for i, v := range values {
			DATA(4*i, U32(v))
		}
	}
	return tables[values]
}

func integer(v uint32) Mem { return table(func(int) uint32 { return v }) }

func constant(v float32) Mem { return integer(math.Float32bits(v)) }

// storeMarks writes the lanes' signs as the next byte of a row of marks.
func storeMarks(mask reg.VecVirtual, marks reg.Register) {
	bits := GP32()
	VMOVMSKPS(mask, bits)
	MOVB(bits.As8(), Mem{Base: marks})
	INCQ(marks)
}
