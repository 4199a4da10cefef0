package planner

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"
)

// Webhook is an address that is sent the Outcome of each run.
type Webhook struct {
	url    *url.URL
	client http.Client
}

// NewWebhook checks the address. Such addresses often hold a secret, so no error
// or log shows more of it than the host.
func NewWebhook(address string, timeout time.Duration) (*Webhook, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return nil, errors.New("the webhook is not a URL such as https://erp.example.com/cutplan")
	}
	// Following a redirect would turn the POST into a GET, and lose the news.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Webhook{url: parsed, client: http.Client{Timeout: timeout, CheckRedirect: stay}}, nil
}

// send tries once. The queue retries.
func (h *Webhook) send(ctx context.Context, outcome Outcome) error {
	body, err := json.Marshal(outcome)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, h.url.String(), bytes.NewReader(body))
	if err != nil {
		return h.failure(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "cutplan")
	response, err := h.client.Do(request)
	if err != nil {
		return h.failure(err)
	}
	_ = response.Body.Close()
	if response.StatusCode/100 != 2 {
		return h.failure(fmt.Errorf("it answered %s", response.Status))
	}
	return nil
}

func (h *Webhook) failure(err error) error {
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		err = quoting.Err
	}
	return fmt.Errorf("webhook at %s: %w", h.url.Host, err)
}
