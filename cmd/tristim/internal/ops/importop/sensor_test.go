package importop

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/tiff"
)

// writeFITS writes a frame of 8x8 pixels that are all 1000, with further cards in its header.
func writeFITS(t *testing.T, path string, cards ...string) {
	const block = 2880
	var header string
	for _, card := range slices.Concat([]string{"SIMPLE  = T", "BITPIX  = 16", "NAXIS   = 2", "NAXIS1  = 8", "NAXIS2  = 8"}, cards, []string{"END"}) {
		header += fmt.Sprintf("%-80s", card)
	}
	data := append(fmt.Appendf(nil, "%-*s", block, header), bytes.Repeat([]byte{1000 >> 8, 1000 & 255}, block/2)...)
	expect.NoError(t, os.WriteFile(path, data, 0o666))
}

func TestGainsAreReadStoredAndAllowedFor(t *testing.T) {
	importWith := func(red, others []string, gains ...Gain) (*capture.Shoot, error) {
		dir := t.TempDir()
		writeFITS(t, filepath.Join(dir, "R.fits"), red...)
		writeFITS(t, filepath.Join(dir, "G.fits"), others...)
		writeFITS(t, filepath.Join(dir, "B.fits"), others...)
		request := Request{Paths: []string{dir}, Output: filepath.Join(t.TempDir(), "shoot"), NoAlign: true, Options: Options{Gains: gains}}
		if _, err := Run(t.Context(), request); err != nil {
			return nil, err
		}
		return capture.Open(request.Output)
	}
	expectGreenOverRed := func(want float64, shoot *capture.Shoot, err error) {
		t.Helper()
		expect.NoError(t, err)
		expect.Equal(t, "stores a gain", shoot.Frames[0].Gain != "", want != 1)
		channels, err := linear.Open(t.Context(), shoot)
		expect.NoError(t, err)
		defer channels.Close()
		img, _, err := channels.Load(t.Context(), raster.Region{0, 0, 1, 1})
		expect.NoError(t, err)
		expect.Near(t, "green over red", float64(img.Pix[1]/img.Pix[0]), want, 1e-5)
	}
	shoot, err := importWith([]string{"GAIN    = 60", "EGAIN   = 0.5"}, []string{"GAIN    = 0", "EGAIN   = 1.0"})
	expectGreenOverRed(2, shoot, err)
	shoot, err = importWith([]string{"ISOSPEED= 400"}, []string{"ISOSPEED= 100"})
	expectGreenOverRed(4, shoot, err)
	shoot, err = importWith([]string{"GAIN    = 60"}, []string{"GAIN    = 60.0"})
	expectGreenOverRed(1, shoot, err)
	_, err = importWith([]string{"GAIN    = 200"}, []string{"GAIN    = 0"})
	expect.Error(t, err, "gains differ", "--gain")
	shoot, err = importWith([]string{"GAIN    = 200"}, []string{"GAIN    = 0"}, Gain{Gain: "0 dB"}, Gain{Of: "R", Gain: "20 dB"})
	expectGreenOverRed(10, shoot, err)
}

func TestAMosaicIsNamedAndThePlatesReflectanceIsKept(t *testing.T) {
	const side = 32
	dir := t.TempDir()
	pix := make([]uint16, side*side)
	for i := range pix {
		pix[i] = uint16(1000 + 2000*(i%2)*(i/side%2))
	}
	for _, filter := range []string{"R", "G", "B"} {
		expect.NoError(t, tiff.WriteGrey16(filepath.Join(dir, filter+".tif"), side, side, pix))
	}
	reflectance := filepath.Join(t.TempDir(), "panel.csv")
	expect.NoError(t, os.WriteFile(reflectance, []byte("nm,panel (%)\n380,68\n780,70\n"), 0o666))
	result, err := Run(t.Context(), Request{
		Paths: []string{dir}, Output: filepath.Join(t.TempDir(), "shoot"),
		Plate: &raster.Region{0, 0, 8, 8}, PlateReflectance: capture.Reflectance(reflectance),
	})
	expect.NoError(t, err)
	expect.Equal(t, "first warning", result.WarningDetails[0].Code, "mosaic")
	shoot, err := capture.Open(result.Shoot)
	expect.NoError(t, err)
	expect.Equal(t, "reflectance", shoot.WhitePlate.Reflectance, "panel.csv")
	_, err = os.Stat(shoot.Path("panel.csv"))
	expect.NoError(t, err)
}
