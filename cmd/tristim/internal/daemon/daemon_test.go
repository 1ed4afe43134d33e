package daemon_test

import (
	"bufio"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/pipeline/probe"
)

const get, post = http.MethodGet, http.MethodPost

func TestFromAnEmptyFolderToAReading(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	s := start(t, nil)
	defer s.stop()
	// Submitted together, each of these depends on one before it.
	s.submit(`{"kind": "shoot", "name": "charts", "charts": true}`)
	s.submit(`{"kind": "shoot", "name": "Blüte 1", "scene": "backlit"}`)
	expect.Contains(t, s.run(`{"kind": "export", "image": "Blüte 1", "as": "tiff"}`), `"file":"Blüte 1.tiff.tif"`)
	expect.Contains(t, s.ok(get, "/api/exports/Blüte%201.tiff.tif", "")[:4], "II*")
	expect.Contains(t, s.run(`{"kind": "gamut", "name": "Blüte 1"}`), `"efficiency"`, ".svg", `"edges":"auto"`)
	expect.Contains(t, s.run(`{"kind": "gamut", "name": "Blüte 1", "edges": "paper"}`), `"edges":"paper"`, "hull.ply")
	expect.Contains(t, s.run(`{"kind": "verify", "shoot": "charts"}`), `"pass":true`)

	plate := fetch[daemon.Status](s, get, "/api/status", "").Plate
	reading := fetch[probe.Reading](s, get, "/api/images/Blüte%201/probe?region="+commas(*plate), "")
	expect.Near(t, "luminance of the plate", reading.Luminance, 300, 1)
	expect.Contains(t, s.ok(get, "/api/images/Blüte%201/preview?overlay=srgb&region=10,10,50,50", "")[:4], "PNG")
	expect.Contains(t, s.ok(post, "/api/live", "{}"), "data:image/jpeg")
	expect.Contains(t, s.ok(get, "/openapi.json", ""), "/api/jobs/{id}")
	expect.Contains(t, s.ok(get, "/metrics", ""),
		`tristim_job_seconds_count{kind="shoot",state="done"} 2`, `tristim_device_connected{role="wheel"} 1`)

	s.run(`{"kind": "calibrate", "shoot": "charts"}`)
	history := fetch[[]station.CalibrationSummary](s, get, "/api/calibrations", "")
	expect.Equal(t, "the newer is current", len(history) == 2 && history[1].Current, true)
	expect.Near(t, "drift between like calibrations", history[1].Drift.Max, 0, 1e-6)
	s.ok(post, "/api/calibrations/"+history[0].Name+"/use", "")
	s.ok(http.MethodDelete, "/api/calibrations/"+history[1].Name, "")
	s.run(`{"kind": "develop", "shoot": "charts"}`)
	expect.Contains(t, s.ok(get, "/api/images/charts", ""), history[0].Name+".json")
}

func TestQuestionsCancellingAndRestarting(t *testing.T) {
	prompting := func(c *config.Config) { c.Simulator.Prompts = true }
	s := start(t, prompting)
	events, err := s.client.Get(s.url + "/api/events")
	expect.NoError(t, err)
	defer events.Body.Close()
	first := s.submit(`{"kind": "shoot", "name": "a"}`)
	second := s.submit(`{"kind": "shoot", "name": "b"}`)
	third := s.submit(`{"kind": "wheel", "slot": 2}`)
	for lines := bufio.NewScanner(events.Body); !strings.Contains(lines.Text(), "Cap the lens"); {
		expect.Equal(t, "more events", lines.Scan(), true)
	}
	question := s.await(first, jobs.Waiting).Question.ID
	answer := fmt.Sprintf(`{"question": %d, "answer": "continue"}`, question)
	s.ok(post, "/api/jobs/"+first+"/answer", answer)
	s.await(first, jobs.Waiting)
	for path, body := range map[string]string{"/api/jobs/" + first + "/answer": answer, "/api/jobs": `{"kind": "shoot", "name": "b"}`} {
		status, _ := s.request(post, path, body)
		expect.Equal(t, path, status, http.StatusConflict)
	}
	s.ok(post, "/api/jobs/"+second+"/cancel", "")
	s.stop()

	again := start(t, func(c *config.Config) { c.Data = string(s.folder) })
	again.await(third, jobs.Done)
	again.await(second, jobs.Cancelled)
	expect.Contains(t, again.await(first, jobs.Interrupted).Error, "resume")
	again.ok(post, "/api/jobs/"+first+"/resume", "")
	again.await(first, jobs.Done)
}

func TestTheQueueHasALimit(t *testing.T) {
	s := start(t, func(c *config.Config) { c.Simulator.Prompts = true })
	waiting := s.submit(`{"kind": "shoot", "name": "waits"}`)
	for range jobs.MostUnfinished - 1 {
		s.submit(`{"kind": "wheel", "slot": 1}`)
	}
	status, _ := s.request(post, "/api/jobs", `{"kind": "wheel", "slot": 1}`)
	expect.Equal(t, "status", status, http.StatusTooManyRequests)
	s.ok(post, "/api/jobs/"+waiting+"/cancel", "")
	s.await(waiting, jobs.Cancelled)
}

func TestRefusals(t *testing.T) {
	s := start(t, nil)
	outside := filepath.Join(t.TempDir(), "secret.csv")
	expect.NoError(t, os.WriteFile(outside, []byte("secret"), 0o666))
	expect.NoError(t, os.Symlink(outside, s.folder.Path(station.Exports, "link.csv")))
	for _, c := range []struct {
		want               int
		method, path, body string
		headers            []string
	}{
		{403, get, "/api/status", "", []string{"Host", "colour.example"}},
		{403, post, "/api/jobs", `{"kind": "measure"}`, []string{"Origin", "http://colour.example"}},
		{403, post, "/api/jobs", `{"kind": "measure"}`, []string{"Sec-Fetch-Site", "cross-site"}},
		{413, post, "/api/jobs", `{"kind": "measure", "notes": "` + strings.Repeat("x", 70_000) + `"}`, nil},
		{422, post, "/api/jobs", `{"kind": "shoot", "name": "../out"}`, nil},
		{422, post, "/api/jobs", `{"kind": "shoot"}`, nil},
		{422, post, "/api/jobs", `{"kind": "shoot", "name": "a", "colour": 1}`, nil},
		{422, post, "/api/jobs", `{"kind": "develop", "shoot": "a", "calibration": "/cal"}`, nil},
		{422, post, "/api/jobs", `{"kind": "gamut", "images": ["a", "..\\b"]}`, nil},
		{422, post, "/api/jobs", `{"kind": "dance"}`, nil},
		{422, get, "/api/exports/..%2Frig.lock", "", nil},
		{422, get, "/api/images/..%2Fa/download", "", nil},
		{404, get, "/api/exports/link.csv", "", nil},
		{404, get, "/api/jobs/99", "", nil},
		{404, get, "/api/images/none", "", nil},
	} {
		status, _ := s.request(c.method, c.path, c.body, c.headers...)
		expect.Equal(t, fmt.Sprintf("%s %.60s", c.path, c.body), status, c.want)
	}

	expect.NoError(t, os.Mkdir(s.folder.Path(station.Shoots, "stray"), 0o777))
	manifest := fmt.Sprintf("version: 1\nframes: [{file: %s, filter: R}, {file: g, filter: G}, {file: b, filter: B}]", outside)
	expect.NoError(t, os.WriteFile(s.folder.Path(station.Shoots, "stray/shoot.yaml"), []byte(manifest), 0o666))
	expect.Contains(t, s.await(s.submit(`{"kind": "calibrate", "shoot": "stray"}`), jobs.Failed).Error, "outside the data folder")
}

func TestOtherAddressesNeedAToken(t *testing.T) {
	settings := config.Default()
	settings.Data, settings.Serve.Listen = t.TempDir(), ":0"
	st, err := station.Open(settings, nil)
	expect.NoError(t, err)
	_, err = daemon.Listen(st, slog.New(slog.DiscardHandler))
	expect.Error(t, err, "needs a token")
}

func TestTokenAndTLS(t *testing.T) {
	const token = "a token of some length"
	donor := httptest.NewTLSServer(nil)
	defer donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	expect.NoError(t, err)
	file := filepath.Join(t.TempDir(), "both.pem")
	both := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw})
	both = append(both, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	expect.NoError(t, os.WriteFile(file, both, 0o600))
	s := start(t, func(c *config.Config) { c.Serve.Token, c.Serve.TLSCert, c.Serve.TLSKey = token, file, file })
	s.client = donor.Client()

	for path, want := range map[string]int{"/healthz": 200, "/": 200, "/api/status": 401, "/metrics": 401, "//api/status": 401} {
		status, _ := s.request(get, path, "", "Authorization", "Bearer wrong")
		expect.Equal(t, path, status, want)
	}
	login, err := s.client.Post(s.url+"/api/login", "application/json", strings.NewReader(`{"token": "`+token+`"}`))
	expect.NoError(t, err)
	expect.NoError(t, login.Body.Close())
	status, _ := s.request(get, "/api/status", "", "Cookie", "tristim="+login.Cookies()[0].Value)
	expect.Equal(t, "with the cookie", status, http.StatusOK)

	client, err := daemon.Find(s.folder, token)
	expect.NoError(t, err)
	_, err = client.List(t.Context())
	expect.NoError(t, err)
}
