module github.com/julienschmidt/httprouter/compat

go 1.23

require (
	github.com/julienschmidt/httprouter v0.0.0
	upstream.test/master v0.0.0
	upstream.test/release v0.0.0
)

replace github.com/julienschmidt/httprouter => ../

replace upstream.test/release => github.com/julienschmidt/httprouter v1.3.0

replace upstream.test/master => github.com/julienschmidt/httprouter v1.3.1-0.20240130105656-484018016424
