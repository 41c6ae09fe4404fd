package snippet

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"testing"
	"time"

	"connectrpc.com/connect"
	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/compat/greetv1"
	"github.com/julienschmidt/httprouter/compat/greetv1/greetv1connect"
	"github.com/julienschmidt/httprouter/middleware"
)

type (
	request  = connect.Request[greetv1.Text]
	response = connect.Response[greetv1.Text]
)

// A greeter streams a letter only when the client has the one before, so a
// response that is held back never ends.
type greeter struct{ received chan struct{} }

func (greeter) Ping(context.Context, *request) (*response, error) {
	return connect.NewResponse(&greetv1.Text{Text: "pong"}), nil
}

func (greeter) Greet(_ context.Context, req *request) (*response, error) {
	return connect.NewResponse(&greetv1.Text{Text: "hello " + req.Msg.Text}), nil
}

func (g greeter) Spell(ctx context.Context, req *request, stream *connect.ServerStream[greetv1.Text]) error {
	for _, letter := range req.Msg.Text {
		if letter == '!' {
			return connect.NewError(connect.CodeInvalidArgument, errors.New("no letter"))
		}
		if err := stream.Send(&greetv1.Text{Text: string(letter)}); err != nil {
			return err
		}
		select {
		case <-g.received:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func text(token, text string) *request {
	req := connect.NewRequest(&greetv1.Text{Text: text})
	req.Header().Set("Authorization", token)
	return req
}

// A rig is the service on a Router, and a generated client for it.
type rig struct {
	greetv1connect.GreetServiceClient
	ctx     context.Context
	service greeter
}

func newRig(t *testing.T, r *httprouter.Router, http2 bool, options ...connect.ClientOption) rig {
	service := greeter{make(chan struct{}, 8)}
	addGreeter(r, service, onlyAnn)
	s := httptest.NewUnstartedServer(r)
	s.EnableHTTP2 = http2
	s.StartTLS()
	t.Cleanup(s.Close)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	t.Cleanup(cancel)
	return rig{greetv1connect.NewGreetServiceClient(s.Client(), s.URL, options...), ctx, service}
}

func (r rig) unary(call func(context.Context, *request) (*response, error), token string) string {
	res, err := call(r.ctx, text(token, "Bo"))
	if err != nil {
		return connect.CodeOf(err).String()
	}
	return res.Msg.Text
}

func (r rig) spell(token, word string) (got string) {
	stream, err := r.Spell(r.ctx, text(token, word))
	if err != nil {
		return connect.CodeOf(err).String()
	}
	defer stream.Close()
	for stream.Receive() {
		got += stream.Msg().Text + " "
		r.service.received <- struct{}{}
	}
	if stream.Err() != nil {
		return got + connect.CodeOf(stream.Err()).String()
	}
	return got + "end"
}

func TestCallsAndStreamsInEachProtocol(t *testing.T) {
	for name, protocol := range map[string]struct {
		http2   bool
		options []connect.ClientOption
	}{
		"Connect":        {},
		"Connect by GET": {options: []connect.ClientOption{connect.WithHTTPGet(), connect.WithProtoJSON()}},
		"Connect on h2":  {http2: true},
		"gRPC":           {true, []connect.ClientOption{connect.WithGRPC()}},
		"gRPC-Web":       {options: []connect.ClientOption{connect.WithGRPCWeb()}},
	} {
		for _, logged := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", Logger ", logged), func(t *testing.T) {
				r, log := httprouter.New(), make(records, 8)
				if logged {
					r.Use(httprouter.AnyMethod, "/", middleware.Logger(slog.New(slog.NewTextHandler(log, nil))))
				}
				c := newRig(t, r, protocol.http2, protocol.options...)
				check := func(got, want, method string, status int) {
					t.Helper()
					if got != want {
						t.Fatalf("%s: got %q, want %q", method, got, want)
					}
					if logged {
						log.want(t, fmt.Sprintf("path=/greet.v1.GreetService/%s route=/greet.v1.GreetService/ status=%d", method, status))
					}
				}
				check(c.unary(c.Ping, ""), "pong", "Ping", 200)
				check(c.unary(c.Greet, "ann"), "hello Bo", "Greet", 200)
				check(c.unary(c.Greet, ""), "unauthenticated", "Greet", 401)
				check(c.spell("ann", "abc"), "a b c end", "Spell", 200)
				check(c.spell("ann", "a!"), "a invalid_argument", "Spell", 200)
				check(c.spell("", "abc"), "unauthenticated", "Spell", 401)
			})
		}
	}
}

func TestUnknownProceduresAndMethods(t *testing.T) {
	r := httprouter.New()
	addGreeter(r, greeter{}, onlyAnn)
	if err := r.Check(); err != nil {
		t.Error(err)
	}
	c := serve(t, r)
	c.expect("POST /other.Service/Greet -> 404", "POST /greet.v1.GreetService/Nothing -> 401",
		"POST /greet.v1.GreetService/Ping/../Greet -> 401")
	c.token = "ann"
	c.expect("POST /greet.v1.GreetService/Nothing -> 404", "GET /greet.v1.GreetService/Spell -> 405 POST")
}

func TestMountCutsThePathThatConnectNeeds(t *testing.T) {
	r := httprouter.New()
	r.Mount(greetv1connect.NewGreetServiceHandler(greeter{}))
	serve(t, r).expect("POST /greet.v1.GreetService/Ping -> 404")
}

func TestTimeoutSuitsCallsButNotStreams(t *testing.T) {
	r := httprouter.New()
	r.Use(httprouter.AnyMethod, "/", middleware.Timeout(2*time.Second))
	c := newRig(t, r, false)
	if got := c.unary(c.Greet, "ann"); got != "hello Bo" {
		t.Errorf("the call got %q", got)
	}
	if got := c.spell("ann", "ab"); got != "internal" {
		t.Errorf("the stream got %q", got)
	}
}
