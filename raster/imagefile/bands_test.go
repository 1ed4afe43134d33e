package imagefile

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/internal/imagetest"
	"github.com/tristim/tristim/raster/tiff"
)

const omeStack = "testdata/channels.ome.tif"

func TestOMEChannels(t *testing.T) {
	for page, want := range []string{"Blue 0.01 1000", "Green 0.02 2000", "Red 0.04 3000"} {
		m, info := load(t, func(name string) (*File, error) {
			file, warnings, err := OpenNamed(name)
			expect.Equal(t, "warnings", len(warnings), 0)
			return file, err
		}, fmt.Sprint(omeStack, "#", page+1))
		expect.Equal(t, "page", fmt.Sprint(info.Filter, " ", info.Exposure, " ", m.Pix[0]), want)
	}
	file, warnings, err := OpenNamed(omeStack)
	expect.NoError(t, err)
	expect.NoError(t, file.Close())
	expect.Contains(t, fmt.Sprint(warnings), "a stack of 3 pages")
	_, _, err = OpenNamed(omeStack + "#4")
	expect.Error(t, err, "no page 4", "1 to 3")
}

func ome(order, runs string) string {
	return `<OME UUID="me"><Image><Pixels DimensionOrder="` + order + `" SizeZ="2" SizeT="1"><Channel Name="a"/><Channel Name="b"/>` +
		runs + `<Plane TheC="1" TheZ="0" TheT="0" ExposureTime="0.5"/></Pixels></Image></OME>`
}

func TestOMEPagesFollowTheirRuns(t *testing.T) {
	for document, want := range map[string]string{
		ome("XYCZT", `<TiffData/>`):                "[{a 0} {b 0.5} {a 0} {b 0} { 0}]",
		ome("XYZCT", `<TiffData PlaneCount="4"/>`): "[{a 0} {a 0} {b 0.5} {b 0} { 0}]",
		ome("XYCZT", `<TiffData IFD="0"><UUID>other</UUID></TiffData><TiffData IFD="0" FirstC="1"><UUID>me</UUID></TiffData>`): "[{b 0.5} { 0} { 0} { 0} { 0}]",
		ome("XYCZT", `<TiffData IFD="0"/><TiffData IFD="0" FirstC="1"/>`):                                                      "[{ 0} { 0} { 0} { 0} { 0}]",
	} {
		var bands []band
		for page := range 5 {
			bands = append(bands, omeBand(document, page))
		}
		expect.Equal(t, document, fmt.Sprint(bands), want)
	}
}

var annotations = map[string]struct {
	tag  tiff.Tag
	text string
}{
	"Cy5 0.025":  {tiff.TagMicroManager, `{"Binning":1,"Channel":"Cy5","Exposure-ms":25.0}`},
	" 0.01":      {tiff.TagMicroManager, `{"Channel":"Default","Exposure-ms":"10"}`},
	"Red edge 0": {tiff.TagXMP, `<x><Camera:BandName> <rdf:Seq><rdf:li>Red edge</rdf:li></rdf:Seq> </Camera:BandName></x>`},
	"NIR 0":      {tiff.TagXMP, `<x><rdf:Description drone-dji:BandName="NIR"/></x>`},
	" 0":         {tiff.TagXMP, `<x><BandName><Seq><li>R</li><li>G</li></Seq></BandName></x>`},
}

func TestAnnotationsNameTheBand(t *testing.T) {
	for want, a := range annotations {
		path := imagetest.Path(t, "band.tif")
		expect.NoError(t, tiff.WriteFile(t.Context(), path, raster.New(2, 2, 1), tiff.Uint16, tiff.Text(a.tag, a.text)))
		_, info := load(t, OpenFrame, path)
		expect.Equal(t, a.text, fmt.Sprint(info.Filter, " ", info.Exposure), want)
	}
}

func TestRealBandName(t *testing.T) {
	_, info := load(t, OpenFrame, testenv.Data(t, "frames", "IMG_0000_1.tif"))
	expect.Equal(t, "band", info.Filter, "Blue")
}

func FuzzAnnotations(f *testing.F) {
	f.Add(ome("XYZCT", `<TiffData IFD="1" FirstZ="1" PlaneCount="3"/>`))
	for _, a := range annotations {
		f.Add(a.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		xmpBandName(text)
		for _, b := range []band{omeBand(text, 0), omeBand(text, 3), microManagerBand(text)} {
			if !(b.exposure >= 0) {
				t.Errorf("the exposure is %g", b.exposure)
			}
		}
	})
}

func TestUnreadFormatsAreNamed(t *testing.T) {
	_, err := Open("testdata/opencv_float_logluv.tif")
	expect.Error(t, err, "LogLuv", "IMWRITE_TIFF_COMPRESSION")
	_, err = decodeBytes([]byte("MATLAB 5.0 MAT-file, Platform: posix"))
	expect.Error(t, err, "MATLAB", "imwrite")
}

// greyBMP is 2 x 2, from the bottom row up, with the palette 9, 200.
const greyBMP = "BM\x46\x00\x00\x00\x00\x00\x00\x00\x3e\x00\x00\x00" +
	"\x28\x00\x00\x00\x02\x00\x00\x00\x02\x00\x00\x00\x01\x00\x08\x00\x00\x00\x00\x00\x08\x00\x00\x00" +
	"\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00" +
	"\x09\x09\x09\x00\xc8\xc8\xc8\x00" + "\x01\x01\x00\x00\x00\x01\x00\x00"

func TestBMP(t *testing.T) {
	pic, err := decodeBytes([]byte(greyBMP))
	expect.NoError(t, err)
	imagetest.Same(t, pic.source, &raster.Image{Width: 2, Height: 2, Channels: 1, Pix: []float32{9, 200, 200, 200}})
	_, err = decodeBytes([]byte(greyBMP[:len(greyBMP)-3]))
	expect.Error(t, err, "truncated")
}

func TestBMPsOfOpenCV(t *testing.T) {
	python := testenv.Python(t, "cv2")
	for _, shape := range []string{"5, 7", "5, 7, 3"} {
		path := imagetest.Path(t, "theirs.bmp")
		imagetest.Run(t, python, "-c", "import sys, cv2, numpy; "+
			"cv2.imwrite(sys.argv[1], numpy.random.default_rng(1).integers(0, 256, ("+shape+"), 'uint8'))", path)
		if m, _ := load(t, Open, path); !slices.Equal(m.Pix, readByOpenCV(t, python, path)) {
			t.Errorf("the samples of %s differ", shape)
		}
	}
}
