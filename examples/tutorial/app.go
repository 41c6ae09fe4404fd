package main

import (
	"embed"
	"io/fs"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/files"
)

//go:embed web
var embedded embed.FS

func addApp(router *httprouter.Router) {
	web, _ := fs.Sub(embedded, "web") // fails only on a malformed name
	router.Mount("/", &files.Server{FS: web, Fallback: "index.html"})
}
