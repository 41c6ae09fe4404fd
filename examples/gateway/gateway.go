package main

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"

	"github.com/julienschmidt/httprouter"
)

type gateway struct {
	router *httprouter.Router
	token  string
}

func newGateway(token string) *gateway {
	router := httprouter.New()
	router.StrictPaths = true // a back end may read /shop/admin;x as /shop/admin
	return &gateway{router, token}
}

// load replaces the routes and guards with those of the file, in one step.
// If it fails, the old ones stay.
func (g *gateway) load(file string) error {
	c, err := readConfig(file)
	if err != nil {
		return err
	}
	return g.router.Update(func(draft *httprouter.Router) error {
		draft.Clear()

		// A malformed pattern panics here, and Update returns that as an error.
		var open []string
		for _, r := range c.Routes {
			proxy, err := newProxy(r.Target)
			if err != nil {
				return err
			}
			draft.Mount(r.Prefix, proxy)
			if r.Open {
				open = append(open, strings.TrimSuffix(r.Prefix, "/")+"/*")
			}
		}
		for _, pattern := range c.Guards {
			draft.Use(httprouter.AnyMethod, pattern, g.auth).Named("auth")
		}
		return errors.Join(draft.Check(), draft.CheckGuard("auth", open...))
	})
}

func (g *gateway) auth(next httprouter.Handle) httprouter.Handle {
	return func(w http.ResponseWriter, req *http.Request, ps httprouter.Params) {
		if subtle.ConstantTimeCompare([]byte(req.Header.Get("Authorization")), []byte("Bearer "+g.token)) != 1 {
			w.Header().Set("WWW-Authenticate", "Bearer")
			http.Error(w, "this path needs the token", http.StatusUnauthorized)
			return
		}
		next(w, req, ps)
	}
}

func newProxy(target string) (http.Handler, error) {
	to, err := url.Parse(target)
	if err != nil || to.Scheme != "http" && to.Scheme != "https" || to.Hostname() == "" {
		return nil, fmt.Errorf("the target %q is not an http or https URL", target)
	}
	return &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(to)
		r.SetXForwarded()
		r.Out.Header.Del("Authorization") // one back end must not learn the token for the others
	}}, nil
}
