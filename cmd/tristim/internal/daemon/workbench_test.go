package daemon_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/raster"
)

func commas(r raster.Region) string { return fmt.Sprintf("%d,%d,%d,%d", r[0], r[1], r[2], r[3]) }

// answerUntil continues at each question until one says the given thing, or the job is done.
func (s *server) answerUntil(id, text string) jobs.Job {
	s.t.Helper()
	for {
		job := fetch[jobs.Job](s, get, "/api/jobs/"+id, "")
		switch {
		case job.State.Ended():
			return s.await(id, jobs.Done)
		case job.Question == nil:
		case strings.Contains(job.Question.Text, text):
			return job
		default:
			s.ok(post, "/api/jobs/"+id+"/answer", `{"answer": "continue"}`)
		}
	}
}

func TestAShootCanBeResumedWithAnotherPlate(t *testing.T) {
	s := start(t, nil)
	plateOf := func(name string) raster.Region {
		shoot, err := capture.Open(s.folder.Path(station.Shoots, name))
		expect.NoError(t, err)
		return shoot.WhitePlate.Region
	}
	outside := s.submit(`{"kind": "shoot", "name": "a", "plate": [900, 900, 20, 20]}`)
	expect.Contains(t, s.await(outside, jobs.Failed).Error, "white plate")
	expect.Equal(t, "shoots that block a name", len(s.folder.ListShoots()), 0)
	usual := *fetch[daemon.Status](s, get, "/api/status", "").Plate
	s.ok(post, "/api/jobs/"+outside+"/resume?plate="+commas(usual), "")
	s.await(outside, jobs.Done)
	expect.Equal(t, "plate", plateOf("a"), usual)

	// This one has its frames, for the wrong plate, when it is stopped.
	halfway := s.submit(`{"kind": "shoot", "name": "b", "charts": true, "ask": true, "plate": [100, 100, 8, 8]}`)
	s.answerUntil(halfway, "at patch 1 ")
	s.ok(post, "/api/jobs/"+halfway+"/answer", `{"answer": "stop"}`)
	s.await(halfway, jobs.Cancelled)
	s.ok(post, "/api/jobs/"+halfway+"/resume?plate="+commas(usual), "")
	expect.Contains(t, string(s.answerUntil(halfway, "no such question").Result), `"pass":true`)
	expect.Equal(t, "plate", plateOf("b"), usual)
}

func TestAWaitingShootLendsTheCameraAndShowsItsPatches(t *testing.T) {
	s := start(t, nil)
	id := s.submit(`{"kind": "shoot", "name": "charts", "charts": true, "ask": true}`)
	expect.Equal(t, "the patch before the fourth", s.answerUntil(id, "at patch 4 ").Question.Last.Patch, 3)
	s.ok(post, "/api/jobs/"+id+"/answer", `{"answer": "redo"}`)
	last := s.answerUntil(id, "at patch 3 ").Question.Last
	expect.Equal(t, "after going back", last.Patch, 2)
	expect.Equal(t, "doubt", last.Doubt, "")

	patches := fetch[station.PatchMap](s, get, "/api/shoots/charts/patches", "")
	expect.Equal(t, "patches found", len(patches.Areas[0])+len(patches.Areas[1]), 64)
	plain := fetch[station.LiveView](s, post, "/api/live", `{"region": [`+commas(*patches.Plate)+`]}`)
	detailed := fetch[station.LiveView](s, post, "/api/live", `{}`)
	expect.AtMost(t, "sharpness of the plate, against that of the charts", plain.Focus/detailed.Focus, 0.2)
	status, _ := s.request(post, "/api/live", `{"region": [300, 0, 50, 50]}`)
	expect.Equal(t, "a region outside the frame", status, http.StatusUnprocessableEntity)
	expect.Contains(t, string(s.answerUntil(id, "no such question").Result), `"pass":true`)

	expect.Equal(t, "a check gives nanoseconds", regexp.MustCompile(`\.\d{4,}ms`).MatchString(s.run(`{"kind": "check"}`)), false)
}

func TestOpenAPIGivesFilesAndResultsTheirTypes(t *testing.T) {
	type content struct{ Content map[string]struct{} }
	description := fetch[struct {
		Paths      map[string]map[string]struct{ Responses map[string]content }
		Components struct {
			Schemas map[string]struct {
				Properties map[string]struct{ AnyOf []struct{} }
			}
		}
	}](start(t, nil), get, "/openapi.json", "")
	for path, want := range map[string]string{
		"/api/images/{name}/preview": "image/png", "/api/images/{name}/download": "image/tiff",
		"/api/calibrations/{name}/report": "text/html", "/api/images/{name}/measurements.csv": "text/csv",
	} {
		types := description.Paths[path]["get"].Responses["200"].Content
		_, declared := types[want]
		expect.Equal(t, path+" gives only "+want, declared && len(types) == 1, true)
	}
	expect.Equal(t, "types of export", len(description.Paths["/api/exports/{name}"]["get"].Responses["200"].Content) > 1, true)
	expect.Equal(t, "types of result", len(description.Components.Schemas["jobs.Job"].Properties["result"].AnyOf), len(jobs.ResultTypes()))
}
