package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/raster"
)

// MostUnfinished is the most jobs that may be queued or under way.
const MostUnfinished = 256

// Why a call on a queue is refused, besides [ops.ErrInvalid] and fs.ErrNotExist.
var (
	ErrFull     = fmt.Errorf("the queue holds %d unfinished jobs: wait for some, or cancel them", MostUnfinished)
	ErrConflict = errors.New("conflict")
)

// Queue runs jobs in order: one at a time on the rig, and beside it one at a time on files.
// A job is on disk before it is acknowledged.
type Queue struct {
	station *station.Station
	log     *slog.Logger
	store   store
	// rig holds a token while anything uses the instruments.
	rig chan struct{}

	// changing is held for each change of a job, from reading it to publishing it.
	changing   sync.Mutex
	changed    *sync.Cond
	lastNumber int
	questions  int
	runs       map[string]*run
}

// run is a job under way.
type run struct {
	cancel  context.CancelCauseFunc
	answers chan sequence.Answer
}

var errCancelled = errors.New("cancelled")

// Open reads the jobs of a station that has been claimed. Those that were under way are marked as interrupted.
func Open(st *station.Station, log *slog.Logger) (*Queue, error) {
	q := &Queue{
		station: st, log: log, rig: make(chan struct{}, 1), runs: map[string]*run{},
		store: store{folder: st.Folder, subscribers: map[chan Job]struct{}{}},
	}
	q.changed = sync.NewCond(&q.changing)
	numbers, err := q.store.numbers()
	for _, number := range numbers {
		q.lastNumber = number
		job, err := q.store.get(strconv.Itoa(number))
		switch {
		case err != nil:
			log.Error("a job cannot be read, and is left alone", "error", err)
		case job.State == Running || job.State == Waiting:
			q.end(job, Interrupted, errInterrupted)
		default:
			q.store.publish(job)
		}
	}
	return q, err
}

var errInterrupted = errors.New("interrupted when the daemon stopped: resume it to carry on")

// Get returns a job, however old.
func (q *Queue) Get(id string) (Job, error) { return q.store.get(id) }

// List returns the unfinished and the recent jobs, newest first.
func (q *Queue) List() []Job {
	jobs := append([]Job{}, q.store.list()...)
	slices.Reverse(jobs)
	return jobs
}

// Subscribe delivers every change of a job until stop is called. The channel is closed if its reader falls far behind.
func (q *Queue) Subscribe() (changes <-chan Job, stop func()) { return q.store.subscribe() }

// Submit adds a job.
func (q *Queue) Submit(spec Spec) (Job, error) {
	if err := spec.check(q.station); err != nil {
		return Job{}, err
	}
	q.changing.Lock()
	defer q.changing.Unlock()
	if _, err := os.Lstat(q.station.Folder.Path(station.Shoots, spec.Name)); spec.Kind == Shoot && !spec.Resume && err == nil {
		return Job{}, fmt.Errorf("%w: shoot %s exists already: choose another name, or resume it", ErrConflict, spec.Name)
	}
	if spec.Kind == Shoot && spec.Resume {
		spec.Characterise = q.station.Folder.IsLampShoot(spec.Name)
	}
	q.lastNumber++
	return q.enqueue(Job{
		Version: spec.version(), ID: strconv.Itoa(q.lastNumber), Kind: spec.Kind, Name: strings.Join(spec.subjects(), ", "),
		Spec: spec, Created: time.Now().UTC(),
	})
}

func (q *Queue) enqueue(job Job) (Job, error) {
	unfinished := slices.DeleteFunc(q.store.list(), func(j Job) bool { return j.State.Ended() })
	if len(unfinished) >= MostUnfinished {
		return Job{}, ErrFull
	}
	if job.Kind == Shoot && slices.ContainsFunc(unfinished, func(j Job) bool { return j.Kind == Shoot && j.Name == job.Name }) {
		return Job{}, fmt.Errorf("%w: shoot %s is in the queue already", ErrConflict, job.Name)
	}
	job.State, job.Error, job.Finished = Queued, "", time.Time{}
	if err := q.store.write(job); err != nil {
		return Job{}, err
	}
	q.store.publish(job)
	q.changed.Broadcast()
	return job, nil
}

// Between makes a change to the data folder while no other is made, and no job can be added.
// It gives [ErrConflict] if an unfinished job has to do with one of the names.
func (q *Queue) Between(change func() error, names ...string) error {
	q.changing.Lock()
	defer q.changing.Unlock()
	for _, job := range q.store.list() {
		if !job.State.Ended() && slices.ContainsFunc(job.Spec.subjects(), func(name string) bool { return slices.Contains(names, name) }) {
			return fmt.Errorf("%w: job %s is at work on %s: wait for it, or cancel it", ErrConflict, job.ID, job.Name)
		}
	}
	return change()
}

// change calls do with a job, while nothing else can change any.
func (q *Queue) change(id string, do func(Job) error) (Job, error) {
	q.changing.Lock()
	defer q.changing.Unlock()
	job, err := q.store.get(id)
	if err == nil {
		err = do(job)
	}
	if err != nil {
		return Job{}, err
	}
	return q.store.get(id)
}

// Cancel ends a queued job at once, and asks one that is under way to stop.
func (q *Queue) Cancel(id string) (Job, error) {
	return q.change(id, func(job Job) error {
		switch r := q.runs[id]; {
		case r != nil:
			r.cancel(errCancelled)
		case job.State.Ended():
			return fmt.Errorf("%w: job %s has ended", ErrConflict, id)
		default:
			q.end(job, Cancelled, errCancelled)
		}
		return nil
	})
}

// Resume queues again a job that failed, was cancelled or was interrupted. A shoot carries on where it stopped,
// with another region for its white plate if one is given.
func (q *Queue) Resume(id string, plate *raster.Region) (Job, error) {
	return q.change(id, func(job Job) error {
		if !job.State.Ended() || job.State == Done {
			return fmt.Errorf("%w: job %s is %s", ErrConflict, id, job.State)
		}
		if plate != nil {
			if job.Kind != Shoot || job.Captured {
				return fmt.Errorf("%w: job %s has no frames left to take, so it cannot be given a plate", ErrConflict, id)
			}
			job.Spec.Plate = plate
		}
		if job.Kind == Shoot && q.nameWasReused(job) {
			return fmt.Errorf("%w: the shoot that is now named %s is not the one that job %s began", ErrConflict, job.Name, id)
		}
		if err := job.Spec.check(q.station); err != nil {
			return err
		}
		_, err := q.enqueue(job)
		return err
	})
}

// nameWasReused reports whether a shoot's name has gone to a complete shoot that was not taken during the job,
// by renaming, restoring or upload. The job would report that one as its own.
func (q *Queue) nameWasReused(job Job) bool {
	shoot, err := capture.Open(q.station.Folder.Path(station.Shoots, job.Name))
	return err == nil && !job.Spec.Resume && shoot.Taken.Before(job.Created.Truncate(time.Second))
}

// Answer answers the question that a job is waiting on. A question of 0 is whichever that is.
func (q *Queue) Answer(id string, question int, answer sequence.Answer) (Job, error) {
	return q.change(id, func(job Job) error {
		switch {
		case job.Question == nil || q.runs[id] == nil || question != 0 && question != job.Question.ID:
			return fmt.Errorf("%w: job %s is not waiting for that answer", ErrConflict, id)
		case !slices.Contains(job.Question.Choices, answer):
			return ops.Invalid(fmt.Errorf("the answer must be one of %v", job.Question.Choices))
		}
		q.runs[id].answers <- answer
		job.State, job.Question = Running, nil
		q.store.publish(job)
		return nil
	})
}

// record stores and publishes a change that has happened whether or not it can be written down.
func (q *Queue) record(job Job) {
	if err := q.store.write(job); err != nil {
		q.log.Error("a job's state cannot be saved", "job", job.ID, "error", err)
	}
	q.store.publish(job)
	q.changed.Broadcast()
}

func (q *Queue) end(job Job, state State, err error) {
	job.State, job.Question, job.Finished = state, nil, time.Now().UTC()
	if err != nil {
		job.Error = err.Error()
	}
	q.record(job)
	q.log.Info("job ended", "job", job.ID, "kind", job.Kind, "name", job.Name, "state", state, "error", job.Error)
}
