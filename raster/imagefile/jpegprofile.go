package imagefile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
)

// jpegProfile joins the numbered pieces of an ICC profile from the APP2 segments before the first scan (ICC.1,
// annex B). It returns nil if there are none.
func jpegProfile(file *io.SectionReader) []byte {
	const app2, startOfScan, label = 0xffe2, 0xffda, "ICC_PROFILE\x00"
	r := bufio.NewReader(io.NewSectionReader(file, 2, file.Size()-2))
	var pieces [256][]byte
	for {
		var head struct{ Marker, Length uint16 }
		for next, _ := r.Peek(2); string(next) == "\xff\xff"; next, _ = r.Peek(2) {
			_, _ = r.Discard(1) // padding, which was just seen
		}
		if binary.Read(r, binary.BigEndian, &head) != nil || head.Marker == startOfScan || head.Length < 2 {
			break
		}
		segment := make([]byte, head.Length-2)
		if _, err := io.ReadFull(r, segment); err != nil {
			break
		}
		if piece, ok := bytes.CutPrefix(segment, []byte(label)); ok && head.Marker == app2 && len(piece) > 2 {
			pieces[piece[0]] = piece[2:] // after its number and their count
		}
	}
	if profile := bytes.Join(pieces[:], nil); len(profile) > 0 {
		return profile
	}
	return nil
}
