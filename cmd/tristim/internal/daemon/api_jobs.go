package daemon

import (
	"context"
	"net/http"
	"reflect"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/sse"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
)

type jobRequest struct {
	ID string `path:"id"`
}

type resumeRequest struct {
	ID    string `path:"id"`
	Plate string `query:"plate" doc:"x,y,width,height: another region for a shoot's white plate"`
}

type answer struct {
	Question int             `json:"question,omitempty" doc:"the question's id; if left out, whichever is open"`
	Answer   sequence.Answer `json:"answer" enum:"continue,redo,stop"`
}

type answerRequest struct {
	ID   string `path:"id"`
	Body answer
}

func (d *Daemon) addJobRoutes(api huma.API) {
	submit := operation(http.MethodPost, "/api/jobs", "submit-job", "Queue a job; it is on disk before the reply")
	submit.DefaultStatus = http.StatusAccepted
	route(api, submit, func(_ context.Context, in *struct{ Body jobs.Spec }) (jobs.Job, error) {
		return d.queue.Submit(in.Body)
	})
	route(api, operation(http.MethodGet, "/api/jobs", "list-jobs", "The unfinished and the recent jobs, newest first"),
		func(context.Context, *nothing) ([]jobs.Job, error) { return d.queue.List(), nil })
	route(api, operation(http.MethodGet, "/api/jobs/{id}", "get-job", "A job's state, progress and result"),
		func(_ context.Context, in *jobRequest) (jobs.Job, error) { return d.queue.Get(in.ID) })
	route(api, operation(http.MethodPost, "/api/jobs/{id}/cancel", "cancel-job", "Cancel a job"),
		func(_ context.Context, in *jobRequest) (jobs.Job, error) { return d.queue.Cancel(in.ID) })
	route(api, operation(http.MethodPost, "/api/jobs/{id}/resume", "resume-job", "Resume a failed, cancelled or interrupted job"),
		func(_ context.Context, in *resumeRequest) (jobs.Job, error) {
			plate, err := optionalRegion(in.Plate)
			if err != nil {
				return jobs.Job{}, err
			}
			return d.queue.Resume(in.ID, plate)
		})
	route(api, operation(http.MethodPost, "/api/jobs/{id}/answer", "answer-job", "Answer the question that a job is waiting on"),
		func(_ context.Context, in *answerRequest) (jobs.Job, error) {
			return d.queue.Answer(in.ID, in.Body.Question, in.Body.Answer)
		})
	sse.Register(api, operation(http.MethodGet, "/api/events", "events", "Every change of a job or of the status"),
		map[string]any{"job": jobs.Job{}, "status": Status{}}, d.streamEvents)
}

func (d *Daemon) streamEvents(ctx context.Context, _ *nothing, send sse.Sender) {
	const lookEvery = 500 * time.Millisecond
	changes, stop := d.queue.Subscribe()
	defer stop()
	var sent Status
	for ticks := time.Tick(lookEvery); ; {
		if status := d.status(); !reflect.DeepEqual(status, sent) {
			sent = status
			if send.Data(status) != nil {
				return
			}
		}
		select {
		case job, open := <-changes:
			if !open || send.Data(job) != nil {
				return
			}
		case <-ticks:
		case <-ctx.Done():
			return
		}
	}
}
