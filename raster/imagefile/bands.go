package imagefile

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"strings"

	"github.com/tristim/tristim/raster/tiff"
)

// band is what a TIFF's annotations say of one page. A malformed annotation says nothing.
type band struct {
	name     string
	exposure float64 // seconds
}

// describeBand prefers Micro-Manager's own record of a page to the OME-XML that it also writes.
func describeBand(reader *tiff.Reader, page *tiff.Page, index int) band {
	own := microManagerBand(page.Text(tiff.TagMicroManager))
	var ome band
	if first, err := reader.Page(0); err == nil {
		ome = omeBand(first.Info().Description, index)
	}
	return band{name: cmp.Or(own.name, ome.name, xmpBandName(page.Text(tiff.TagXMP))), exposure: cmp.Or(own.exposure, ome.exposure)}
}

func microManagerBand(text string) band {
	var record struct {
		Channel  string
		Exposure json.Number `json:"Exposure-ms"` // which may be quoted
	}
	_ = json.Unmarshal([]byte(text), &record) // a field of another type leaves the others good
	milliseconds, err := record.Exposure.Float64()
	if err != nil || milliseconds < 0 {
		milliseconds = 0
	}
	if record.Channel == "Default" { // no channel was set
		record.Channel = ""
	}
	return band{name: strings.TrimSpace(record.Channel), exposure: milliseconds / 1000}
}

// xmpBandName finds the BandName of multispectral cameras, as an attribute, an element or a list of one.
func xmpBandName(packet string) string {
	if !strings.Contains(packet, "BandName") {
		return ""
	}
	decoder := xml.NewDecoder(strings.NewReader(packet))
	for {
		token, err := decoder.Token()
		if err != nil {
			return ""
		}
		element, _ := token.(xml.StartElement)
		for _, attribute := range element.Attr {
			if attribute.Name.Local == "BandName" {
				return strings.TrimSpace(attribute.Value)
			}
		}
		if element.Name.Local != "BandName" {
			continue
		}
		var name struct {
			Text  string   `xml:",chardata"`
			Items []string `xml:"Seq>li"`
		}
		if decoder.DecodeElement(&name, &element) != nil || len(name.Items) > 1 {
			return ""
		}
		return strings.TrimSpace(name.Text + strings.Join(name.Items, ""))
	}
}
