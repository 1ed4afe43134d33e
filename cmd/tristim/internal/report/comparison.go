package report

import (
	"bytes"
	"html/template"
	"image"
	"image/png"
)

// Comparison shows one detail of a scene in several versions, side by side and magnified.
type Comparison struct {
	Title, Text string
	Crops       []Crop
}

// Crop is one version of a detail.
type Crop struct {
	Name, Caption string
	URL           template.URL
}

// NewCrop embeds a rendering without loss, since its single pixels are shown.
func NewCrop(name, caption string, rendering image.Image) (Crop, error) {
	var buffer bytes.Buffer
	err := png.Encode(&buffer, rendering)
	return Crop{Name: name, Caption: caption, URL: dataURL("image/png", buffer.Bytes())}, err
}
