//go:build !unix

package main

import "os"

// notifyHangup does nothing, as only Unix sends SIGHUP.
func notifyHangup(chan<- os.Signal) {}
