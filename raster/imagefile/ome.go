package imagefile

import (
	"encoding/xml"
	"io"
	"math"
	"strings"
)

// omeDocument is the part of OME-XML, in a TIFF's first description, that tells the pages apart.
type omeDocument struct {
	XMLName xml.Name    `xml:"OME"`
	UUID    string      `xml:",attr"`
	Pixels  []omePixels `xml:"Image>Pixels"`
}

type omePixels struct {
	DimensionOrder string `xml:",attr"`
	SizeZ          int    `xml:",attr"`
	SizeT          int    `xml:",attr"`
	Channels       []struct {
		Name string `xml:",attr"`
	} `xml:"Channel"`
	Runs   []omeRun `xml:"TiffData"`
	Planes []struct {
		TheC             int     `xml:",attr"`
		TheZ             int     `xml:",attr"`
		TheT             int     `xml:",attr"`
		ExposureTime     float64 `xml:",attr"`
		ExposureTimeUnit string  `xml:",attr"`
	} `xml:"Plane"`
}

// omeRun maps consecutive pages to consecutive planes. With a UUID, the pages are those of the file that has it.
type omeRun struct {
	IFD        *int `xml:",attr"`
	PlaneCount *int `xml:",attr"`
	FirstC     int  `xml:",attr"`
	FirstZ     int  `xml:",attr"`
	FirstT     int  `xml:",attr"`
	UUID       string
}

var secondsIn = map[string]float64{"": 1, "s": 1, "ms": 1e-3, "µs": 1e-6, "μs": 1e-6, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600}

// omeBand describes a page, unless no plane or several claim it.
func omeBand(description string, page int) band {
	if !strings.Contains(description, "OME") {
		return band{}
	}
	var document omeDocument
	decoder := xml.NewDecoder(strings.NewReader(description))
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	if decoder.Decode(&document) != nil {
		return band{}
	}
	var found band
	claims := 0
	for _, pixels := range document.Pixels {
		for _, run := range pixels.Runs {
			offset, holds := run.offsetOf(page)
			if holds && (run.UUID == "" || document.UUID == "" || strings.TrimSpace(run.UUID) == document.UUID) {
				found = pixels.band(run, offset)
				claims++
			}
			if claims > 1 {
				return band{}
			}
		}
	}
	return found
}

// offsetOf applies the defaults: a run is of one page if it names its first, and otherwise of all.
func (r omeRun) offsetOf(page int) (offset int, holds bool) {
	offset, count := page, math.MaxInt
	if r.IFD != nil {
		offset, count = page-*r.IFD, 1
	}
	if r.PlaneCount != nil {
		count = *r.PlaneCount
	}
	return offset, offset >= 0 && offset < count
}

// band counts on from a run's first plane. In DimensionOrder, the first letter after XY varies fastest.
func (p omePixels) band(run omeRun, offset int) (found band) {
	sizes := map[rune]int{'C': len(p.Channels), 'Z': p.SizeZ, 'T': p.SizeT}
	at := map[rune]int{'C': run.FirstC, 'Z': run.FirstZ, 'T': run.FirstT}
	carry := offset
	for _, dimension := range strings.TrimPrefix(p.DimensionOrder, "XY") {
		sum, size := at[dimension]+carry, max(sizes[dimension], 1)
		at[dimension], carry = sum%size, sum/size
	}
	if carry != 0 || at['C'] < 0 {
		return band{}
	}
	if at['C'] < len(p.Channels) && p.Channels[at['C']].Name != "Default" {
		found.name = strings.TrimSpace(p.Channels[at['C']].Name)
	}
	for _, plane := range p.Planes {
		seconds := plane.ExposureTime * secondsIn[plane.ExposureTimeUnit]
		if plane.TheC == at['C'] && plane.TheZ == at['Z'] && plane.TheT == at['T'] && seconds > 0 && !math.IsInf(seconds, 0) {
			found.exposure = seconds
		}
	}
	return found
}
