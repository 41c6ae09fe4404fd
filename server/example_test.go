package server_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/signal"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/server"
)

func Example() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	s := server.New("127.0.0.1:0", httprouter.New())
	s.OnStart = func(net.Addr) error {
		fmt.Println("listening")
		stop() // as Ctrl-C would
		return nil
	}
	s.OnStop = func(context.Context) error {
		fmt.Println("drained")
		return nil
	}
	fmt.Println(s.Run(ctx))
	// Output:
	// listening
	// drained
	// <nil>
}
