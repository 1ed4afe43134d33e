package imagefile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/text/encoding/charmap"

	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	pngSignature     = "\x89PNG\r\n\x1a\n"
	pngDescription   = "Description\x00"
	maxMetadataBytes = 16 << 20
)

// readPNGChunks adds what the ancillary chunks say to info. Of several descriptions or profiles, the first counts.
func readPNGChunks(file *io.SectionReader, info *Info) error {
	seen := map[string]bool{}
	for at := int64(len(pngSignature)); ; {
		var head [8]byte // the length and the name
		if err := stream.ReadAt(file, head[:], at); err != nil {
			return err
		}
		length, name := int64(binary.BigEndian.Uint32(head[:])), string(head[4:])
		if name == "IEND" {
			return nil
		}
		body := io.NewSectionReader(file, at+int64(len(head)), length)
		at += int64(len(head)) + length + 4 // and a checksum
		if seen[name] || !isWantedChunk(name, body) {
			continue
		}
		seen[name] = true
		data, err := readMetadata(body)
		if err == nil {
			err = info.addPNGChunk(name, data)
		}
		if err != nil {
			return fmt.Errorf("its %s chunk is damaged (%s): save it again", name, err.Error())
		}
	}
}

func isWantedChunk(name string, body io.ReaderAt) bool {
	switch name {
	case "sRGB", "gAMA", "cHRM", "iCCP":
		return true
	case "tEXt", "zTXt", "iTXt":
		keyword := make([]byte, len(pngDescription))
		return stream.ReadAt(body, keyword, 0) == nil && bytes.EqualFold(keyword, []byte(pngDescription))
	}
	return false
}

func (info *Info) addPNGChunk(name string, data []byte) (err error) {
	_, afterKeyword, _ := bytes.Cut(data, []byte{0})
	switch name {
	case "sRGB":
		info.SRGB = true
	case "gAMA":
		if len(data) == 4 {
			info.Gamma = float64(binary.BigEndian.Uint32(data)) / 1e5
		}
	case "cHRM":
		info.Chromaticities, err = pngChromaticities(data)
	case "iCCP":
		info.ICCProfile, err = inflateMetadata(afterKeyword)
	default:
		if info.Description == "" {
			info.Description, err = pngText(name, afterKeyword)
		}
	}
	return err
}

// pngChromaticities reads x and y, times 100000, of white, R, G and B.
func pngChromaticities(data []byte) (*[4][2]float64, error) {
	var stored [4][2]int32
	if _, err := binary.Decode(data, binary.BigEndian, &stored); err != nil {
		return nil, io.ErrUnexpectedEOF
	}
	var xy [4][2]float64
	for i := range xy {
		point := stored[(i+1)%4]
		xy[i] = [2]float64{float64(point[0]) / 1e5, float64(point[1]) / 1e5}
	}
	return &xy, nil
}

// pngText decodes what follows the keyword of a text chunk.
func pngText(name string, data []byte) (text string, err error) {
	switch name {
	case "iTXt":
		return pngInternationalText(data)
	case "zTXt":
		if data, err = inflateMetadata(data); err != nil {
			return "", err
		}
	}
	return charmap.ISO8859_1.NewDecoder().String(string(data))
}

// pngInternationalText reads a compression flag and method, a language, a translated keyword and UTF-8 text.
func pngInternationalText(data []byte) (string, error) {
	fields := bytes.SplitN(data[min(2, len(data)):], []byte{0}, 3)
	if len(fields) != 3 {
		return "", io.ErrUnexpectedEOF
	}
	if data[0] == 0 {
		return string(fields[2]), nil
	}
	text, err := inflateMetadata(append([]byte{data[1]}, fields[2]...))
	return string(text), err
}

// inflateMetadata expands a zlib stream that follows a byte for the method, which is always 0.
func inflateMetadata(data []byte) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte{0})))
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return readMetadata(r)
}

func readMetadata(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxMetadataBytes+1))
	if len(data) > maxMetadataBytes {
		return nil, fmt.Errorf("past the limit of %d MiB", maxMetadataBytes>>20)
	}
	return data, err
}
