package genicam

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

//go:embed testdata/nodes.xml
var nodesXML []byte

type memory [128]byte

var errAddress = errors.New("no such address")

func (m *memory) Read(_ context.Context, address uint64, data []byte) error {
	if address >= uint64(len(m)) || copy(data, m[address:]) < len(data) {
		return errAddress
	}
	return nil
}

func (m *memory) Write(_ context.Context, address uint64, data []byte) error {
	if address >= uint64(len(m)) || copy(m[address:], data) < len(data) {
		return errAddress
	}
	return nil
}

func fixture(t *testing.T) (context.Context, *NodeMap, *memory) {
	t.Helper()
	m := &memory{0xff, 0xff, 0xff, 0xff}
	nodes, err := Parse(nodesXML, m)
	expect.NoError(t, err)
	return t.Context(), nodes, m
}

// shown is a result as text, so that an error fails the comparison and explains itself.
func shown[T any](value T, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(value)
}

// summed is 0x10 + 8 + 2 + 2*3 + 2*0x10 + 2*2 + 2*2.
const summed = 72

func TestAddressIsASum(t *testing.T) {
	ctx, nodes, m := fixture(t)
	expect.NoError(t, nodes.SetInteger(ctx, "Summed", -2))
	expect.Equal(t, "bytes", [2]byte(m[summed:]), [2]byte{0xff, 0xfe})
	expect.Equal(t, "value", shown(nodes.Integer(ctx, "Summed")), "-2")
	expect.Equal(t, "range", shown(nodes.IntegerRange(ctx, "Summed")), "{-32768 32767 1}")
}

func TestBitFieldsKeepTheirNeighbours(t *testing.T) {
	ctx, nodes, m := fixture(t)
	expect.NoError(t, nodes.SetInteger(ctx, "Nibble", -7))
	expect.NoError(t, nodes.SetInteger(ctx, "Low", 0))
	expect.Equal(t, "bytes", [4]byte(m[:]), [4]byte{0xf1, 0xff, 0xff, 0x9f})
	expect.Equal(t, "signed field", shown(nodes.Integer(ctx, "Nibble")), "-7")
	m[0] = 0x7f
	expect.Equal(t, "big-endian bit 0", shown(nodes.Integer(ctx, "Top")), "0")
}

func TestConverters(t *testing.T) {
	ctx, nodes, m := fixture(t)
	expect.Equal(t, "range of a falling converter", shown(nodes.FloatRange(ctx, "Rate")), "{10 100 0}")
	expect.NoError(t, nodes.SetFloat(ctx, "Rate", 13)) // 76.9 is nearest to the step 75
	expect.Equal(t, "register", m[summed+1], 75)
	expect.Equal(t, "rate", shown(nodes.Float(ctx, "Rate")), fmt.Sprint(1000.0/75))
	expect.NoError(t, nodes.SetInteger(ctx, "Doubled", 9))
	expect.Equal(t, "doubled", shown(nodes.Integer(ctx, "Doubled")), "8")
	expect.Equal(t, "formula", shown(nodes.Float(ctx, "Eighth")), "12.5")
}

func TestIndexedValues(t *testing.T) {
	ctx, nodes, m := fixture(t)
	m[summed+1] = 80
	for index, want := range []string{"70", "90", "80"} {
		expect.NoError(t, nodes.SetInteger(ctx, "Selector", int64(index)))
		expect.Equal(t, "value", shown(nodes.Integer(ctx, "Indexed")), want)
	}
}

func TestOtherKinds(t *testing.T) {
	ctx, nodes, m := fixture(t)
	expect.NoError(t, nodes.SetBoolean(ctx, "Switch", true))
	expect.Equal(t, "on", m[0], 0xfb)
	expect.NoError(t, nodes.Execute(ctx, "Go"))
	expect.Equal(t, "off", shown(nodes.Boolean(ctx, "Switch")), "false")
	expect.NoError(t, nodes.SetEnumeration(ctx, "Choice", "One"))
	expect.Equal(t, "entry", shown(nodes.Enumeration(ctx, "Choice")), "One")
	expect.Equal(t, "entries", shown(nodes.Entries(ctx, "Choice")), "[One]")
	expect.NoError(t, nodes.SetFloat(ctx, "Single", 1.5))
	expect.Equal(t, "float", [4]byte(m[4:]), [4]byte{0, 0, 0xc0, 0x3f})
	expect.NoError(t, nodes.SetString(ctx, "Label", "abc"))
	expect.NoError(t, nodes.SetBytes(ctx, "Raw", []byte("xy")))
	expect.Equal(t, "string", shown(nodes.String(ctx, "Label")), "xyc")
	expect.Equal(t, "bytes", shown(nodes.Bytes(ctx, "Raw")), "[120 121]")
}

func TestRefusalsWriteNothing(t *testing.T) {
	ctx, nodes, m := fixture(t)
	before := *m
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	read := func(name string) error {
		_, err := nodes.Integer(ctx, name)
		return err
	}
	unavailableEntry := nodes.SetEnumeration(ctx, "Choice", "Two")
	expect.NoError(t, nodes.SetInteger(ctx, "Lock", 1))
	for kind, failures := range map[error][]error{
		ErrNoFeature: {read("Nothing")},
		ErrKind:      {read("Single"), nodes.Execute(ctx, "Low")},
		ErrAccess:    {read("InChunk"), nodes.SetInteger(ctx, "Top", 0), nodes.SetBoolean(ctx, "Switch", false), nodes.SetFloat(ctx, "Eighth", 1)},
		ErrRange: {
			unavailableEntry, nodes.SetInteger(ctx, "Low", 8), nodes.SetInteger(ctx, "Stepped", 12), nodes.SetFloat(ctx, "Rate", 5),
			nodes.SetFloat(ctx, "Single", math.NaN()), nodes.SetFloat(ctx, "Single", 1e39), nodes.SetString(ctx, "Label", "abcde"),
		},
		ErrDescription:   {read("Loop"), read("LimitLoop"), read("AddressLoop"), read("Dangling"), read("Garbled"), read("NoSuchBit")},
		errAddress:       {read("Far")},
		context.Canceled: {nodes.SetInteger(cancelled, "Low", 1)},
	} {
		for i, err := range failures {
			if !errors.Is(err, kind) {
				t.Errorf("case %d of %q gave %v", i, kind, err)
			}
		}
	}
	expect.Equal(t, "memory", *m, before)
}
