package daemon_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"mime/multipart"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/probeop"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/probe"
)

// filesOf reads the files of a shoot that match a pattern.
func (s *server) filesOf(shoot, pattern string) map[string]string {
	paths, err := filepath.Glob(filepath.Join(s.folder.Path(station.Shoots, shoot), pattern))
	expect.NoError(s.t, err)
	files := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		expect.NoError(s.t, err)
		files[filepath.Base(path)] = string(data)
	}
	return files
}

// upload sends files, less the last so many bytes of the request.
func (s *server) upload(path string, files map[string]string, cut int) (status int, reply string) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for name, data := range files {
		part, err := form.CreateFormFile("files", name)
		expect.NoError(s.t, err)
		fmt.Fprint(part, data)
	}
	expect.NoError(s.t, form.Close())
	return s.request(post, path, body.String()[:body.Len()-cut], "Content-Type", form.FormDataContentType())
}

func (s *server) refuses(want int, method, path, body string) {
	s.t.Helper()
	status, reply := s.request(method, path, body)
	expect.Equal(s.t, path+": "+reply, status, want)
}

func TestUploadsAreWholeOrLeaveNothing(t *testing.T) {
	s := start(t, nil)
	s.run(`{"kind": "shoot", "name": "charts", "charts": true}`)
	whole, frames := s.filesOf("charts", "*"), s.filesOf("charts", "?_?_1.tif")
	lacking := maps.Clone(whole)
	delete(lacking, "white.csv")
	damaged := maps.Clone(whole)
	damaged["dark1.tif"] = whole["dark1.tif"][:5000]
	for _, c := range []struct {
		path  string
		files map[string]string
		cut   int
		want  string
	}{
		{path: "a/frames", files: whole, cut: 1000, want: "cut short"},
		{path: "a/frames", files: lacking, want: "white.csv, which is not in the upload"},
		{path: "a/frames", files: map[string]string{"R.tif": "not a picture"}, want: "cannot read R.tif"},
		{path: "a/frames", files: map[string]string{"..": ""}, want: "cannot be a file's name"},
		{path: "a/frames?plate=1,1,9,9&plate_spectrum=../white.csv", files: frames, want: "not in the upload"},
		{path: "a/frames?plate=1,1,9,9&plate_reflectance=../white.csv", files: frames, want: "not in the upload"},
		{path: "a/frames", files: damaged, want: "cannot read dark1.tif"},
		{path: "a/frames?plate=1,1,9,9", files: whole, want: "give no other options"},
		{path: "charts/frames", files: map[string]string{"a": ""}, want: "already"},
	} {
		_, reply := s.upload("/api/shoots/"+c.path, c.files, c.cut)
		expect.Contains(t, reply, c.want)
		entries, err := os.ReadDir(s.folder.Path(station.Shoots, ""))
		expect.NoError(t, err)
		expect.Equal(t, "entries among the shoots", len(entries), 1)
	}

	status, reply := s.upload("/api/shoots/copy/frames", whole, 0)
	expect.Equal(t, reply, status, http.StatusCreated)
	expect.Equal(t, "the copy is the same", maps.Equal(s.filesOf("copy", "*"), whole), true)
	frames["white.csv"] = whole["white.csv"]
	const options = "plate=270,22,28,28&plate_spectrum=white.csv&plate_reflectance=0.9&chart=colorchecker24" +
		"&black_level=0&gain=ISO+400&no_align=true"
	status, reply = s.upload("/api/shoots/loose/frames?"+options, frames, 0)
	expect.Contains(t, reply, `"concluded":[{"path":"1_R_1.tif"`)
	expect.Equal(t, reply, status, http.StatusCreated)
	expect.Contains(t, s.filesOf("loose", "*")["shoot.yaml"],
		"black_level: 0", "colorchecker24", "white.csv", "reflectance: 0.9", "ISO 400", "align: false")
}

func TestAnUploadOverTheLimitIsRefusedUnread(t *testing.T) {
	s := start(t, nil)
	limit := fetch[daemon.Status](s, get, "/api/status", "").UploadLimit
	address := strings.TrimPrefix(s.url, "http://")
	connection, err := net.Dial("tcp", address)
	expect.NoError(t, err)
	defer connection.Close()
	expect.NoError(t, connection.SetDeadline(time.Now().Add(patience)))
	fmt.Fprintf(connection, "POST /api/shoots/a/frames HTTP/1.1\r\nHost: %s\r\nContent-Length: %d\r\n\r\n", address, limit+1)
	reply, err := http.ReadResponse(bufio.NewReader(connection), nil)
	expect.NoError(t, err)
	defer reply.Body.Close()
	expect.Equal(t, "status", reply.StatusCode, http.StatusRequestEntityTooLarge)
}

func TestRenamingDeletingAndRestoring(t *testing.T) {
	s := start(t, nil)
	s.run(`{"kind": "shoot", "name": "charts", "charts": true}`)
	s.run(`{"kind": "shoot", "name": "a"}`)
	s.ok(http.MethodPut, "/api/images/a/regions", `{"version": 1, "regions": [{"name": "mine", "shape": "ellipse", "box": [5, 5, 9, 9]}]}`)
	s.ok(http.MethodPut, "/api/shoots/a/notes", `{"notes": "red: apples"}`)
	files, image := s.filesOf("a", "*"), s.ok(get, "/api/images/a/download", "")
	expect.Contains(t, files["shoot.yaml"], "red: apples")

	s.refuses(http.StatusConflict, post, "/api/library/a/rename", `{"name": "charts"}`)
	s.refuses(http.StatusUnprocessableEntity, post, "/api/library/a/rename", `{"name": "../b"}`)
	s.refuses(http.StatusUnprocessableEntity, post, "/api/library/charts/rename", `{"name": "b"}`)
	s.ok(post, "/api/library/a/rename", `{"name": "b"}`)
	deleted := fetch[station.Deleted](s, http.MethodDelete, "/api/library/b", "")
	s.refuses(http.StatusNotFound, get, "/api/images/b", "")

	time.Sleep(time.Until(time.Now().Truncate(time.Second).Add(time.Second))) // shoots are dated to the second
	waiting := s.submit(`{"kind": "shoot", "name": "b", "ask": true}`)
	s.await(waiting, jobs.Waiting)
	s.refuses(http.StatusConflict, http.MethodDelete, "/api/library/b", "")
	s.ok(post, "/api/jobs/"+waiting+"/cancel", "")
	s.await(waiting, jobs.Cancelled)
	s.refuses(http.StatusConflict, post, "/api/bin/"+deleted.ID+"/restore", "")
	s.ok(http.MethodDelete, "/api/bin/"+fetch[station.Deleted](s, http.MethodDelete, "/api/library/b", "").ID, "")
	s.ok(post, "/api/bin/"+deleted.ID+"/restore", "")
	expect.Equal(t, "all is back", maps.Equal(s.filesOf("b", "*"), files) && s.ok(get, "/api/images/b/download", "") == image, true)
	expect.Contains(t, s.ok(get, "/api/images/b/measurements", ""), `"mine"`)
	s.refuses(http.StatusConflict, post, "/api/jobs/"+waiting+"/resume", "")

	s.run(`{"kind": "calibrate", "shoot": "charts"}`)
	s.ok(http.MethodDelete, "/api/calibrations/"+s.folder.History()[0].Name, "")
	bin := fetch[[]station.Deleted](s, get, "/api/bin", "")
	expect.Equal(t, "things in the bin", len(bin), 1)
	s.ok(post, "/api/bin/"+bin[0].ID+"/restore", "")
	expect.Equal(t, "calibrations", len(s.folder.History()), 2)
}

func TestAMoveThatWasCutShortIsFinished(t *testing.T) {
	folder := station.Folder(t.TempDir())
	expect.NoError(t, folder.Create())
	const journal = `{"version": 1, "moves": [{"from": "shoots/a", "to": "shoots/b"}, {"from": "images/a.tif", "to": "images/b.tif"}]}`
	for name, text := range map[string]string{"moving.json": journal, "shoots/b": "", "images/a.tif": ""} {
		expect.NoError(t, os.WriteFile(filepath.Join(string(folder), name), []byte(text), 0o666))
	}
	// Whatever claims the rig does it, with a daemon or without.
	settings := config.Default()
	settings.Data = string(folder)
	st, err := station.Open(settings, nil)
	expect.NoError(t, err)
	defer st.Close()
	expect.NoError(t, st.Claim())
	expect.Equal(t, "the image follows its shoot", slices.Equal(folder.List(station.Images, ".tif"), []string{"b"}), true)
}

func TestWhatANewerReleaseStoredIsLeftAlone(t *testing.T) {
	s := start(t, nil)
	const newer = `{"version": 2}`
	write := func(path, text string) {
		path = filepath.Join(string(s.folder), path)
		expect.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
		expect.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	}
	refused := func(method, path, body string) {
		t.Helper()
		_, reply := s.request(method, path, body)
		expect.Contains(t, reply, "upgrade tristim")
	}
	write("images/a.tif", "")
	write("images/a.regions.json", newer)
	refused(get, "/api/images/a/regions", "")
	refused(http.MethodPut, "/api/images/a/regions", `{"version": 1, "regions": []}`)

	write("bin/1/image.tif", "")
	write("bin/1/deleted.json", newer)
	expect.Contains(t, s.ok(get, "/api/bin", ""), "upgrade tristim")
	refused(post, "/api/bin/1/restore", "")
	refused(http.MethodDelete, "/api/bin/1", "")

	write("moving.json", newer)
	refused(post, "/api/library/a/rename", `{"name": "b"}`)
}

func TestCorrectingAPlateRelightingAndExportOptions(t *testing.T) {
	s := start(t, nil)
	s.run(`{"kind": "shoot", "name": "charts", "charts": true}`)
	expect.Contains(t, s.run(`{"kind": "calibrate", "shoot": "charts", "exclude": [{"chart": 2, "patch": 3}]}`), `"patches":63`)
	s.run(`{"kind": "shoot", "name": "a"}`)
	const onPlate = "?region=270,22,28,28"
	frames := s.filesOf("a", "*.tif")
	lightness := func(plate string) float64 {
		s.ok(http.MethodPut, "/api/shoots/a/plate", `{"region": `+plate+`}`)
		s.run(`{"kind": "develop", "shoot": "a"}`)
		return fetch[probe.Reading](s, get, "/api/images/a/probe"+onPlate, "").Lab[0]
	}
	expect.Equal(t, "with the wall for white, the plate is far above it", lightness("[4, 100, 8, 8]") > 120, true)
	expect.Near(t, "the plate, once it is marked", lightness("[270, 22, 28, 28]"), 100, 0.01)
	expect.Equal(t, "the frames are as they were", maps.Equal(s.filesOf("a", "*.tif"), frames), true)
	s.refuses(http.StatusUnprocessableEntity, http.MethodPut, "/api/shoots/a/plate", `{"region": [300, 0, 28, 28]}`)

	estimated := fetch[probeop.Result](s, get, "/api/images/a/spectrum"+onPlate, "")
	expect.Near(t, "the plate at 550 nm", estimated.Readings[0].Spectrum.At(550), 1, 0.05)
	relit := s.await(s.submit(`{"kind": "develop", "shoot": "a", "relight": "a"}`), jobs.Done)
	expect.Equal(t, "version of a job that an older release would take for plain developing", relit.Version, 3)
	expect.Near(t, "x of the plate under A", fetch[probe.Reading](s, get, "/api/images/a%20(A)/probe"+onPlate, "").XY[0], 0.4476, 0.003)
	measured := fetch[probe.Reading](s, get, "/api/images/a/probe"+onPlate, "")
	expect.Near(t, "luminance of the measured image", measured.Luminance, 300, 1)
	s.refuses(http.StatusUnprocessableEntity, post, "/api/jobs", `{"kind": "develop", "shoot": "a", "relight": "rig.lock"}`)

	export := func(options string) string {
		var result struct{ File string }
		expect.NoError(t, json.Unmarshal([]byte(s.run(`{"kind": "export", "image": "a", `+options+`}`)), &result))
		return result.File
	}
	lab := export(`"as": "csv", "space": "lab", "region": [270, 22, 28, 28], "grid": [1, 1]`)
	expect.Equal(t, "other options give another file", export(`"as": "csv", "region": [270, 22, 28, 28], "grid": [1, 1]`) != lab, true)
	expect.Equal(t, "lines of a grid of one cell", strings.Count(s.ok(get, "/api/exports/"+lab, ""), "\n"), 2)
	expect.Contains(t, s.ok(get, "/api/exports/"+strings.TrimSuffix(export(`"as": "envi"`), "img")+"hdr", ""), "wavelength")
}

func TestAnImageForTheTenDegreeObserver(t *testing.T) {
	if testing.Short() {
		t.Skip("finds a gamut")
	}
	s := start(t, nil)
	s.run(`{"kind": "shoot", "name": "a", "charts": true}`)
	s.run(`{"kind": "develop", "shoot": "a", "observer": 10}`)
	s.refuses(http.StatusUnprocessableEntity, get, "/api/images/a%20(10deg)/preview?overlay=srgb", "")
	expect.Contains(t, s.run(`{"kind": "gamut", "image": "a (10deg)", "observer": 10}`), `"observer":10`)
	diagram := fetch[struct{ Locus, SRGB []colorimetry.UV }](s, get, "/api/chromaticity?observer=10", "")
	expect.AllNear(t, "the locus at 400 nm", diagram.Locus[0][:], []float64{0.2489, 0.0587}, 2e-4)
	expect.Equal(t, "sRGB primaries", len(diagram.SRGB), 0)
}
