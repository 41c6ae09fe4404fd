package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"time"
)

const loopbackClients = 8

// load serves h on loopback for d, to clients in this process that each wait for
// one answer before they ask again.
func load(h http.Handler, calls []call, d time.Duration) (perSecond float64, p99 time.Duration, err error) {
	server := httptest.NewServer(h)
	defer server.Close()
	client := server.Client()
	client.Timeout = 10 * time.Second
	client.Transport.(*http.Transport).MaxIdleConnsPerHost = loopbackClients

	var clients sync.WaitGroup
	latencies, errs := make([][]float64, loopbackClients), make([]error, loopbackClients)
	start := time.Now()
	for i := range loopbackClients {
		clients.Go(func() {
			for n := i; errs[i] == nil && (n == i || time.Since(start) < d); n++ {
				sent := time.Now()
				errs[i] = send(client, server.URL, calls[n%len(calls)])
				latencies[i] = append(latencies[i], float64(time.Since(sent)))
			}
		})
	}
	clients.Wait()
	took, all := time.Since(start), slices.Concat(latencies...)
	return float64(len(all)) / took.Seconds(), time.Duration(quantile(all, 0.99)), errors.Join(errs...)
}

func send(client *http.Client, origin string, c call) error {
	req, err := http.NewRequest(c.method, origin+c.target(), nil)
	if err != nil {
		return err
	}
	res, err := client.Do(req)
	if err != nil {
		return err
	}
	defer res.Body.Close()
	if res.StatusCode != c.status {
		return fmt.Errorf("%s %s: status %d", c.method, c.path, res.StatusCode)
	}
	_, err = io.Copy(io.Discard, res.Body)
	return err
}
