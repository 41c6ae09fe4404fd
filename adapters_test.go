package httprouter_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

type testKey struct{}

// seeing returns net/http middleware that marks the Params it sees, and passes
// on a request of its own.
func seeing(name string) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			w.Header().Add("Ran", fmt.Sprint(name, httprouter.ParamsFromContext(req.Context())))
			next.ServeHTTP(w, req.WithContext(context.WithValue(req.Context(), testKey{}, name)))
		})
	}
}

func TestFromHTTPCarriesParamsAndTheRequest(t *testing.T) {
	r := routerWith("/static")
	r.GET("/u/:id", func(w http.ResponseWriter, req *http.Request, ps Params) {
		echo(req.Context().Value(testKey{}).(string))(w, req, ps)
	})
	r.Use(anyMethod, "/", httprouter.FromHTTP(seeing("a"), seeing("b")), mark("native"), httprouter.FromHTTP(seeing("c")))
	expect(t, r,
		"GET /u/7 -> c id=7 | a[{id 7}] b[{id 7}] native c[{id 7}]",
		"GET /static -> /static | a[] b[] native c[]",
		"GET /none -> 404 | a[] b[] native c[]",
	)
}

func TestTheHandleGetsItsOwnParams(t *testing.T) {
	inner := routerWith("/t/acme/static", "/t/acme/u/:id")
	inner.Use(anyMethod, "/", httprouter.FromHTTP(seeing("in"), func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			forged := context.WithValue(req.Context(), httprouter.ParamsKey, Params{{"id", "forged"}})
			next.ServeHTTP(w, req.WithContext(forged))
		})
	}))
	outer := httprouter.New()
	outer.Handler("GET", "/t/:tenant/*rest", inner)
	expect(t, outer, "GET /t/acme/static -> /t/acme/static | in[]", "GET /t/acme/u/7 -> /t/acme/u/:id id=7 | in[{id 7}]")
}

func TestParamsInTheContextAreACopy(t *testing.T) {
	for _, count := range []int{1, 2, 3, 8, 9} {
		r := &httprouter.Router{ReuseParams: true}
		var kept []context.Context
		r.HandlerFunc("GET", strings.Repeat("/:p", count), func(_ http.ResponseWriter, req *http.Request) {
			kept = append(kept, req.Context())
		})
		for i := range 10 {
			record(r, newRequest("GET", strings.Repeat(fmt.Sprint("/", i), count)))
		}
		for i, ctx := range kept {
			ps := ctx.Value(httprouter.ParamsKey).(Params)
			if len(ps) != count || ps[count-1].Value != fmt.Sprint(i) {
				t.Errorf("request %d with %d Params now has %v", i, count, ps)
			}
		}
	}
}

func TestToHTTP(t *testing.T) {
	adding := func(next Handle) Handle {
		return func(w http.ResponseWriter, req *http.Request, ps Params) {
			next(w, req, append(ps, httprouter.Param{Key: "added", Value: "x"}))
		}
	}
	end := seeing("end")(http.NotFoundHandler())
	r := httprouter.New()
	r.Handler("GET", "/u/:id", httprouter.ToHTTP(mark("a"), adding, mark("b"))(end))
	expect(t, r, "GET /u/7 -> 404 | a b end[{id 7} {added x}]")

	wantPanic(t, func() { httprouter.ToHTTP(nil) }, "nil middleware")
	wantPanic(t, func() { httprouter.FromHTTP(nil) }, "nil middleware")
}
