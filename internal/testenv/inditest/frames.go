// Package inditest runs INDI's real server for tests, and has its camera simulator serve the test's own frames.
package inditest

import (
	"encoding/binary"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/expect"
)

// Frames is a folder whose one file the camera simulator reads again for each exposure.
type Frames string

// NewFrames returns a folder with a first frame in it.
func NewFrames(t *testing.T) Frames {
	f := Frames(t.TempDir())
	expect.NoError(t, f.Put(16, 16, make([]uint16, 16*16)))
	return f
}

// Settings make the simulator serve the folder, without waiting for its usual tick of 1 s.
func (f Frames) Settings() []string {
	return []string{
		"POLLING_PERIOD.PERIOD_MS=20", "CCD_DIRECTORY_LOCATION.LOCATION=" + string(f), "CCD_DIRECTORY_TOGGLE.INDI_ENABLED=On",
	}
}

// Put replaces the frame.
func (f Frames) Put(width, height int, pix []uint16) error {
	return atomicfile.WriteBytes(filepath.Join(string(f), "frame.fits"), FITS(width, height, pix, "PIXSIZE1= 5.2"))
}

// FITS returns a file of unsigned 16-bit pixels. Its header also has the given cards.
func FITS(width, height int, pix []uint16, cards ...string) []byte {
	const block = 2880
	var file []byte
	for _, card := range []string{"SIMPLE  = T", "BITPIX  = 16", "NAXIS   = 2", fmt.Sprint("NAXIS1  = ", width), fmt.Sprint("NAXIS2  = ", height)} {
		file = fmt.Appendf(file, "%s%20s%50s", card[:10], card[10:], "")
	}
	for _, card := range append(cards, "BZERO   = 32768", "END") {
		file = fmt.Appendf(file, "%-80s", card)
	}
	file = fmt.Appendf(file, "%*s", block-len(file), "")
	for _, count := range pix {
		file = binary.BigEndian.AppendUint16(file, count^0x8000)
	}
	return append(file, make([]byte, (block-len(file)%block)%block)...)
}
