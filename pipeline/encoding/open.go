package encoding

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/tristim/tristim/pipeline/xyzimage"
	"github.com/tristim/tristim/raster/imagefile"
)

// Open opens an image file as XYZ: one that [Write] or [xyzimage.Write] wrote, or another program's if its tags
// leave no doubt or it can be taken as sRGB. The white is zero if the file does not give it. The caller closes the image.
// A page of a stack is named as for [imagefile.OpenNamed].
func Open(path string) (*xyzimage.Image, error) {
	file, metadata, err := openFile(path)
	if err != nil {
		return nil, err
	}
	img := &xyzimage.Image{Source: file, Metadata: metadata, File: file}
	img.Warn(metadata.WarningDetails...)
	decode, err := decoderFor(img, file.Info(), path)
	if err == nil {
		err = img.UnpackFlags()
	}
	if err != nil {
		_ = file.Close() // it was only read
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	if metadata.Version > 0 && metadata.Encoding.Name == "" && file.Info().Format == "TIFF" {
		_ = file.Close()
		path, _ = imagefile.SplitPage(path)
		return xyzimage.Open(path) // which reads the page of flags
	}
	if decode != nil {
		img.Source = &converted{Source: file, convert: decode}
	}
	img.Metadata.Encoding = xyzimage.Encoding{}
	return img, nil
}

// openFile returns no metadata but warnings for a file from another program.
func openFile(path string) (*imagefile.File, xyzimage.Metadata, error) {
	file, warnings, err := imagefile.OpenNamed(path)
	if err != nil {
		return nil, xyzimage.Metadata{}, err
	}
	metadata, err := readMetadata(path, file.Info())
	if err != nil {
		_ = file.Close() // it was only read
		return nil, metadata, fmt.Errorf("cannot read %s: %w", path, err)
	}
	if metadata.Version == 0 { // the second page of our own images holds their flags
		metadata.WarningDetails = warnings
	}
	return file, metadata, nil
}

func readMetadata(path string, info imagefile.Info) (xyzimage.Metadata, error) {
	if info.Format != "NPY" {
		return xyzimage.ParseMetadata(info.Description)
	}
	text, err := os.ReadFile(sidecar(path))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return xyzimage.Metadata{}, err
	}
	return xyzimage.ParseMetadata(string(text))
}

// decoderFor returns nil for samples that are XYZ already. For another program's file it fills in img's metadata.
func decoderFor(img *xyzimage.Image, info imagefile.Info, path string) (conversion, error) {
	if channels := img.Shape().Channels; channels != 3 {
		return nil, fmt.Errorf("its number of channels is %d, and colour needs 3: use an image from `tristim develop`", channels)
	}
	m := img.Metadata
	if m.Version == 0 {
		return foreignDecoder(img, info, path)
	}
	name, c, err := ownCodec(m, info)
	switch {
	case err != nil:
		return nil, err
	case c.decoder == nil && m.Encoding.Scale > 0:
		return scale(m.Encoding.Scale), nil
	case c.decoder == nil:
		return nil, nil
	case name != string(XYY) && !m.White.IsWhite():
		return nil, errors.New("its metadata have lost the white: export it again")
	}
	return c.decoder(m.White), nil
}

// ownCodec returns the codec that metadata name. Programs copy them into files that they have converted,
// so the samples must still be of the codec's kind.
func ownCodec(m xyzimage.Metadata, info imagefile.Info) (string, codec, error) {
	name := m.Encoding.Name
	if name == "" {
		name = string(XYZ)
	}
	c, known := codecs[name]
	if !known {
		return name, c, fmt.Errorf("its encoding %q is not known: install a newer tristim", name)
	}
	kept := info.Float
	if c.bits > 0 {
		kept = !info.Float && info.Bits == c.bits && (info.Colour == imagefile.CIELab) == (c.channels == labChannels)
	}
	if !kept {
		return name, c, fmt.Errorf("it was written as %s, but another program has changed its samples to %d-bit %v: use the original",
			name, info.Bits, info.Colour)
	}
	return name, c, nil
}

// Description says what the stored samples of a file are.
type Description struct {
	// Name is that of a D65 format, or of the [Space] of floats. It is empty for a file from another program.
	Name string
	// Channels names each channel. It is nil if the file does not say what they are.
	Channels []string
}

var foreignChannels = map[imagefile.Colour][]string{
	imagefile.Grey: {"grey"}, imagefile.RGB: rgbChannels[:], imagefile.CMYK: {"C", "M", "Y", "K"},
	imagefile.CIELab: labChannels[:], imagefile.ICCLab: labChannels[:],
}

// Describe describes an image file of any number of channels.
func Describe(path string) (Description, error) {
	file, metadata, err := openFile(path)
	if err != nil {
		return Description{}, err
	}
	defer file.Close()
	if metadata.Version > 0 && file.Shape().Channels == 3 {
		if name, c, err := ownCodec(metadata, file.Info()); err == nil {
			return Description{Name: name, Channels: c.channels[:]}, nil
		}
	}
	return Description{Channels: slices.Clone(foreignChannels[file.Info().Colour])}, nil
}
