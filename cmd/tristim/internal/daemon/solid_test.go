package daemon_test

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/internal/expect"
)

func TestTheReportsSolidTurnsAndIsWholeWithoutItsScript(t *testing.T) {
	report := filepath.Join(t.TempDir(), "report.html")
	_, err := gamutop.Run(t.Context(), gamutop.Request{Reference: "srgb", Outputs: gamutop.Outputs{Report: report}})
	expect.NoError(t, err)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, report) }))
	defer server.Close()

	b := openConsole(t, server.URL)
	// The faces that are seen, and how far across the first axis reaches.
	const look = "[e.querySelectorAll('.face:not(.far)').length, e.querySelectorAll('.axis')[1].getBBox().width]"
	asWritten := await[[]float64](b, ".solid.turnable", look)
	b.keys(".solid", kb.ArrowRight+kb.ArrowRight+kb.ArrowRight)
	turned := await[[]float64](b, ".solid", look)
	expect.Equal(t, "it turns", turned[0] != asWritten[0] && turned[1] > asWritten[1]+2, true)
	b.keys(".solid", kb.ArrowLeft+kb.ArrowLeft+kb.ArrowLeft)
	expect.AllNear(t, "the script's first view against the page's", await[[]float64](b, ".solid", look), asWritten, 1.5)
}
