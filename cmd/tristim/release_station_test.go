package main

import (
	"bytes"
	"net/http"
	"path"
	"strings"
	"testing"
)

func (w workspace) checkSame(name string, want []byte) {
	w.t.Helper()
	if !bytes.Equal(w.read(name), want) {
		w.t.Errorf("%s is not what the release stored", name)
	}
}

func TestReleaseIncompleteShoot(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	const dir = "data/shoots/unfinished/"
	manifest := w.read(dir + "shoot.yaml")
	red := w.read(dir + "1_R_1.tif")

	result := w.run("shoot unfinished --resume --yes --json")
	r.checkKeys("the result", result)
	r.checkValues("the result", result, `^\.(name|frames|darks_taken|flats_taken)`, asStored)
	w.checkSame(dir+"1_R_1.tif", red)
	checkWhole(t, "the manifest", bytes.Replace(manifest, []byte("incomplete: true\n"), nil, 1), w.read(dir+"shoot.yaml"))
}

func TestReleaseStoredCorrections(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	// The release made the shoot "chart" from the same store.
	want := map[string][]byte{}
	for _, pattern := range []string{"dark*.tif", "flat*.tif", "chart*.csv"} {
		for _, name := range w.glob("data/shoots/chart/" + pattern) {
			want[path.Base(name)] = w.read(name)
		}
	}
	// Under another lamp, whatever was measured again would have other noise.
	w.write("tristim.yaml", bytes.Replace(w.read("tristim.yaml"), []byte("enabled: true"), []byte("enabled: true, light: A"), 1))

	result := w.run("shoot again --charts --yes --json")
	r.checkKeys("the result", result)
	r.checkValues("the result", result, `^\.(darks_taken|flats_taken)`, asStored)
	for name, data := range want {
		w.checkSame("data/shoots/again/"+name, data)
	}
	r.checkKeys("the manifest", w.read("data/shoots/again/shoot.yaml"))
	r.checkKeys("the pointer", w.read("data/calibrations/current"))
}

func TestReleaseJobs(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	// These are done, interrupted, failed and cancelled. Job 5 was under way and job 6 queued when the daemon was killed.
	ended := map[string][]byte{}
	for _, id := range []string{"1", "2", "3", "4"} {
		ended[id] = w.read("data/jobs/" + id + ".json")
	}
	s := w.serve()
	s.finishJob("6")
	for id, stored := range ended {
		checkWhole(t, "job "+id, stored, s.get("/api/jobs/"+id))
	}
	list := w.run("jobs --json")
	r.checkKeys("jobs", list)
	r.checkValues("jobs", list, `\]\.(id|kind|name|state|created|spec\..*)$`, asStored)
	r.checkKeys("jobs show", w.run("jobs show 1 --json"))

	for _, id := range []string{"2", "3", "4", "5"} {
		s.call(http.MethodPost, "/api/jobs/"+id+"/resume", "")
		s.finishJob(id)
	}
	r.checkKeys("a job's file", w.read("data/jobs/2.json"))
	r.checkValues("the shoots", s.get("/api/shoots"), `name|notes|complete|charts|developed`, asStored)
}

// The API's description does not say what a job's result holds.
func TestReleaseJobResults(t *testing.T) {
	t.Parallel()
	w := copySamples(t)
	r := openRecord(t)
	current := strings.TrimSuffix(path.Base(w.glob("data/calibrations/*.json")[0]), ".json")
	r.checkKeys("calibrations use", w.run("calibrations use "+current+" --json"))
	s := w.serve()
	for _, spec := range []string{
		`{"kind": "calibrate", "shoot": "chart", "fit": "lsq", "accept": true}`,
		`{"kind": "verify", "shoot": "chart", "tolerance": 3}`,
		`{"kind": "develop", "shoot": "chart"}`,
		`{"kind": "export", "image": "chart", "as": "srgb", "compress_gamut": true}`,
		`{"kind": "gamut", "image": "chart", "illuminant": "D65"}`,
		`{"kind": "wheel", "slot": 1}`,
		`{"kind": "frame"}`,
		`{"kind": "measure"}`,
	} {
		r.checkKeys(spec, s.finishJob(s.submit(spec)))
	}
}
