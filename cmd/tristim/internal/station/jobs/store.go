package jobs

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"sync"

	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
)

// recentJobs is the number of ended jobs that are listed. Older ones are read from their files when asked for.
const recentJobs = 50

// store keeps each job in a file, and the unfinished and recent ones in memory too. Its readers never wait for the disk.
type store struct {
	folder station.Folder

	mu          sync.RWMutex
	jobs        []Job
	subscribers map[chan Job]struct{}
}

func (s *store) path(id string) string { return s.folder.Path(station.Jobs, id+".json") }

// numbers returns those of all stored jobs, in order.
func (s *store) numbers() ([]int, error) {
	if err := os.MkdirAll(s.folder.Path(station.Jobs, ""), 0o777); err != nil {
		return nil, err
	}
	var numbers []int
	for _, name := range s.folder.List(station.Jobs, ".json") {
		if number, err := strconv.Atoi(name); err == nil {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	return numbers, nil
}

func (s *store) get(id string) (Job, error) {
	if err := station.CheckName(id); err != nil {
		return Job{}, err
	}
	s.mu.RLock()
	if i := s.index(id); i >= 0 {
		defer s.mu.RUnlock()
		return s.jobs[i], nil
	}
	s.mu.RUnlock()
	job, err := jsonfile.Read[Job](s.path(id), "job", newestVersion)
	if errors.Is(err, fs.ErrNotExist) {
		return Job{}, fmt.Errorf("job %s: %w", id, fs.ErrNotExist)
	}
	if err != nil {
		return Job{}, err
	}
	job.ID = id
	return *job, nil
}

func (s *store) index(id string) int {
	return slices.IndexFunc(s.jobs, func(j Job) bool { return j.ID == id })
}

// list returns the jobs in memory, in the order in which they came.
func (s *store) list() []Job {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.Clone(s.jobs)
}

func (s *store) write(job Job) error { return atomicfile.WriteJSON(s.path(job.ID), job) }

// publish makes a job's state known. A subscriber that has fallen behind is dropped, and must ask again.
func (s *store) publish(job Job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := s.index(job.ID); i >= 0 {
		s.jobs[i] = job
	} else {
		s.jobs = append(s.jobs, job)
	}
	ended := 0
	for i, j := range slices.Backward(s.jobs) {
		if j.State.Ended() {
			ended++
			if ended > recentJobs {
				s.jobs = slices.Delete(s.jobs, i, i+1)
				break
			}
		}
	}
	for subscriber := range s.subscribers {
		select {
		case subscriber <- job:
		default:
			delete(s.subscribers, subscriber)
			close(subscriber)
		}
	}
}

func (s *store) subscribe() (changes <-chan Job, stop func()) {
	const backlog = 256
	subscriber := make(chan Job, backlog)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.subscribers[subscriber] = struct{}{}
	return subscriber, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.subscribers, subscriber)
	}
}
