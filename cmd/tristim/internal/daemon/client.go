package daemon

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"path/filepath"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
)

const announcementVersion = 1

// announcement tells other commands where the daemon of a data folder listens.
type announcement struct {
	Version int    `json:"version"`
	URL     string `json:"url"`
	// Certificate is the daemon's own, in DER, if it uses TLS.
	Certificate []byte `json:"certificate,omitempty"`
}

func announcementPath(folder station.Folder) string {
	return filepath.Join(string(folder), "daemon.json")
}

func announce(folder station.Folder, address string, secure *tls.Config) error {
	a := announcement{Version: announcementVersion, URL: address}
	if secure != nil {
		a.Certificate = secure.Certificates[0].Certificate[0]
	}
	return atomicfile.WriteJSON(announcementPath(folder), a)
}

// Client talks to the daemon of a data folder.
type Client struct {
	URL   string
	token string
	http  http.Client
}

// Find returns a client for the daemon that is serving a data folder, or nil if none is.
func Find(folder station.Folder, token string) (*Client, error) {
	a, err := jsonfile.Read[announcement](announcementPath(folder), "daemon's address", announcementVersion)
	// A daemon that was killed leaves its announcement, but not its lock.
	if errors.Is(err, fs.ErrNotExist) || !folder.InUse() {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	// The certificate is pinned, in place of the usual check, because it need not name the loopback address.
	pinned := &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		if !bytes.Equal(state.PeerCertificates[0].Raw, a.Certificate) {
			return errors.New("the certificate is not the daemon's")
		}
		return nil
	}}
	return &Client{
		URL:   a.URL,
		token: token,
		http:  http.Client{Transport: &http.Transport{TLSClientConfig: pinned}, Timeout: time.Minute},
	}, nil
}

// Submit queues a job.
func (c *Client) Submit(ctx context.Context, spec jobs.Spec) (jobs.Job, error) {
	return post(ctx, c, "/api/jobs", spec)
}

// List returns the unfinished and the recent jobs, newest first.
func (c *Client) List(ctx context.Context) ([]jobs.Job, error) {
	return call[[]jobs.Job](ctx, c, http.MethodGet, "/api/jobs", nil)
}

// Get returns a job.
func (c *Client) Get(ctx context.Context, id string) (jobs.Job, error) {
	return call[jobs.Job](ctx, c, http.MethodGet, jobPath(id), nil)
}

// Cancel cancels a job.
func (c *Client) Cancel(ctx context.Context, id string) (jobs.Job, error) {
	return call[jobs.Job](ctx, c, http.MethodPost, jobPath(id)+"/cancel", nil)
}

// Resume resumes a job.
func (c *Client) Resume(ctx context.Context, id string) (jobs.Job, error) {
	return call[jobs.Job](ctx, c, http.MethodPost, jobPath(id)+"/resume", nil)
}

// Answer answers a job's question; 0 is whichever is open.
func (c *Client) Answer(ctx context.Context, id string, question int, reply sequence.Answer) (jobs.Job, error) {
	return post(ctx, c, jobPath(id)+"/answer", answer{Question: question, Answer: reply})
}

func jobPath(id string) string { return "/api/jobs/" + url.PathEscape(id) }

func post[T any](ctx context.Context, c *Client, path string, body T) (jobs.Job, error) {
	data, err := json.Marshal(body)
	if err != nil {
		return jobs.Job{}, err
	}
	return call[jobs.Job](ctx, c, http.MethodPost, path, bytes.NewReader(data))
}

func call[T any](ctx context.Context, c *Client, method, path string, body io.Reader) (result T, err error) {
	request, err := http.NewRequestWithContext(ctx, method, c.URL+path, body)
	if err != nil {
		return result, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := c.http.Do(request)
	if err != nil {
		return result, fmt.Errorf("the daemon does not answer: %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode < http.StatusBadRequest {
		return result, json.NewDecoder(response.Body).Decode(&result)
	}
	problem := huma.ErrorModel{Detail: response.Status}
	_ = json.NewDecoder(response.Body).Decode(&problem) // the status says enough without it
	for _, detail := range problem.Errors {
		problem.Detail += "; " + detail.Error()
	}
	err = errors.New(problem.Detail)
	switch response.StatusCode {
	case http.StatusUnprocessableEntity:
		err = ops.Invalid(err)
	case http.StatusUnauthorized:
		err = errors.New("the daemon needs its token: set TRISTIM_SERVE_TOKEN")
	}
	return result, err
}
