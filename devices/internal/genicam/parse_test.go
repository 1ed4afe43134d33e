package genicam

import (
	"archive/zip"
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func zipped(t testing.TB, text []byte) []byte {
	t.Helper()
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	file, err := writer.Create("camera.xml")
	expect.NoError(t, err)
	_, err = file.Write(text)
	expect.NoError(t, errors.Join(err, writer.Close()))
	return archive.Bytes()
}

func TestParseAcceptsWhatCamerasSend(t *testing.T) {
	padding := make([]byte, 100)
	for name, description := range map[string][]byte{
		"padded":          slices.Concat(nodesXML, padding),
		"zipped, padded":  slices.Concat(zipped(t, nodesXML), padding),
		"byte order mark": slices.Concat([]byte("\xef\xbb\xbf"), nodesXML),
		"Latin-1":         bytes.Replace(nodesXML, []byte("<Group>"), []byte("<Group><Unit>\xb5s</Unit>"), 1),
	} {
		nodes, err := Parse(description, &memory{})
		expect.NoError(t, err)
		expect.Equal(t, name, shown(nodes.Integer(t.Context(), "Selector")), "2")
	}
}

func TestParseRefusals(t *testing.T) {
	for says, description := range map[string][]byte{
		"no XML":        nil,
		"<html>":        []byte("<html/>"),
		"EOF":           nodesXML[:500],
		"ZIP":           zipped(t, nodesXML)[:200],
		"32 MiB":        zipped(t, make([]byte, MaxDescriptionSize+1)),
		"nested":        []byte(strings.Repeat("<Group>", 100)),
		"defined twice": bytes.Replace(nodesXML, []byte(`"Lock"`), []byte(`"Low"`), 1),
	} {
		_, err := Parse(description, &memory{})
		expect.Error(t, err, says, ErrDescription.Error())
	}
}

// FuzzParse uses every node in every way. Errors are expected; a panic or a hang is not.
func FuzzParse(f *testing.F) {
	f.Add(nodesXML)
	f.Add(zipped(f, nodesXML))
	f.Fuzz(func(t *testing.T, description []byte) {
		nodes, err := Parse(description, &memory{})
		if err != nil {
			return
		}
		ctx := t.Context()
		for name := range nodes.nodes {
			_, _ = nodes.Float(ctx, name)
			_, _ = nodes.FloatRange(ctx, name)
			_, _ = nodes.Enumeration(ctx, name)
			_, _ = nodes.String(ctx, name)
			_ = nodes.SetFloat(ctx, name, 20)
			_ = nodes.SetBoolean(ctx, name, true)
			_ = nodes.SetEnumeration(ctx, name, "One")
			_ = nodes.SetString(ctx, name, "a")
			_ = nodes.Execute(ctx, name)
		}
	})
}
