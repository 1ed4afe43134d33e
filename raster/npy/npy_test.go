package npy

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/imagetest"
)

func openBytes(file []byte) (*Reader, error) {
	return NewReader(bytes.NewReader(file), int64(len(file)))
}

func write(t testing.TB, m *raster.Image) string {
	t.Helper()
	path := imagetest.Path(t, "ours.npy")
	expect.NoError(t, WriteFile(t.Context(), path, m))
	return path
}

func handMade(kind, fortran, shape, data string) []byte {
	text := fmt.Sprintf("{'shape': (%s), 'fortran_order': %s, 'descr': %s}\n", shape, fortran, kind)
	return append(append([]byte(signature), 1, 0, byte(len(text)), 0), text+data...)
}

// counting holds 0, 1, ... 250, 0, 1, ...
func counting(width, height, channels int) *raster.Image {
	m := raster.New(width, height, channels)
	for i := range m.Pix {
		m.Pix[i] = float32(i % 251)
	}
	return m
}

func TestRoundTrip(t *testing.T) {
	m := imagetest.Scene(1001, 70, 3, -5) // a band is larger than the read buffer
	r, err := openBytes(imagetest.Contents(t, write(t, m)))
	expect.NoError(t, err)
	imagetest.Same(t, r, m)
	expect.Equal(t, "misalignment", r.start%64, 0)
	expect.Error(t, r.ReadRows(69, 71, m.Pix), "rows 69 to 70")
}

func TestHandMadeFile(t *testing.T) {
	r, err := openBytes(handMade("'>u2'", "False", "1L, 2L", "\x01\x02\xff\xff"))
	expect.NoError(t, err)
	imagetest.Same(t, r, &raster.Image{Width: 2, Height: 1, Channels: 1, Pix: []float32{258, 65535}})
}

func TestEveryTruncationIsFoundAtOpen(t *testing.T) {
	file := imagetest.Contents(t, write(t, counting(2, 2, 3)))
	for n := range file {
		_, err := openBytes(file[:n])
		expect.Error(t, err, "truncated")
	}
}

func TestRefusals(t *testing.T) {
	for want, file := range map[string][]byte{
		"not a NumPy":   []byte("something else"),
		"version 4.0":   []byte(signature + "\x04\x00\x00\x00\x00\x00"),
		"65536 bytes":   []byte(signature + "\x02\x00\xff\xff\xff\xff"),
		"Fortran":       handMade("'<f4'", "True", "1, 1", ""),
		"does not give": handMade("'<f4'", "False", "-1, 1", ""),
		"<i2":           handMade("'<i2'", "False", "1, 1", ""),
		"|O":            handMade("'|O'", "False", "1, 1", ""),
		"record":        handMade("[('x', '<f4')]", "False", "1, 1", ""),
		"shape is [4]":  handMade("'<f4'", "False", "4,", ""),
		"[3 480 640]":   handMade("'<f4'", "False", "3, 480, 640", ""),
		"empty":         handMade("'<f4'", "False", "0, 1", ""),
		"megapixels":    handMade("'<f4'", "False", "100000, 100000", ""),
		"not a size":    handMade("'<f4'", "False", "99999999999999999999, 1", ""),
	} {
		_, err := openBytes(file)
		expect.Error(t, err, want)
	}
}

func TestNumPyInBothDirections(t *testing.T) {
	const script = `import sys, numpy as np
a = np.load(sys.argv[1])
assert a.dtype == "<f4" and np.array_equal(a, np.arange(40 * 5 * 3).reshape(40, 5, 3) % 251)
for i, kind in enumerate("u1 <u2 >u2 <u4 >u8 <f2 >f2 <f4 >f4 <f8 >f8".split()):
    with open(f"{sys.argv[2]}/{i}.npy", "wb") as f:
        np.lib.format.write_array(f, a.astype(kind), (1 + i % 3, 0))
np.save(sys.argv[2] + "/grey", a.reshape(40, 15))`
	dir := t.TempDir()
	imagetest.Run(t, testenv.Python(t, "numpy"), "-c", script, write(t, counting(5, 40, 3)), dir)
	wanted := map[string]*raster.Image{"grey.npy": counting(15, 40, 1)}
	for i := range 11 {
		wanted[fmt.Sprintf("%d.npy", i)] = counting(5, 40, 3)
	}
	for name, want := range wanted {
		r, err := openBytes(imagetest.Contents(t, filepath.Join(dir, name)))
		expect.NoError(t, err)
		imagetest.Same(t, r, want)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(imagetest.Contents(f, write(f, counting(2, 2, 3))))
	f.Add(handMade("'>u2'", "False", "1, 2", "abcd"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if r, err := openBytes(file); err == nil {
			_, err = raster.Load(t.Context(), r)
			expect.NoError(t, err)
		}
	})
}
