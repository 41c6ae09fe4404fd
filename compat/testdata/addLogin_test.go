package snippet

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/julienschmidt/httprouter"
)

const logInAsAnn = "POST /login password=swordfish"

func loginSite(t *testing.T) *client {
	r := httprouter.New()
	for _, path := range []string{"/", "/login", "/notes/:id", "/:org/:repo/issues"} {
		r.GET(path, showRoute)
	}
	r.POST("/notes/:id", showRoute)
	addLogin(r, []byte(strings.Repeat("k", 32)), func(req *http.Request) string {
		if req.PostFormValue("password") == "swordfish" {
			return "ann"
		}
		return ""
	})
	if err := r.CheckGuard("login", "/login"); err != nil {
		t.Error(err)
	}
	return serve(t, r)
}

func TestALoginReturnsToThePageAndNotToTheFavicon(t *testing.T) {
	loginSite(t).expect(
		"GET /notes/7?tab=a%20b -> 303 /login", "GET /login -> 200", "GET /favicon.ico -> 404",
		"POST /login password=guess -> 401", logInAsAnn+" -> 303 /notes/7?tab=a%20b",
		"GET /notes/7 -> 200 /notes/:id", logInAsAnn+" -> 303 /",
	)
}

func TestAWrongPasswordOpensNothing(t *testing.T) {
	loginSite(t).expect("POST /login password=guess -> 401", "GET /notes/7 -> 303 /login")
}

func TestOnlyAShortGETIsReturnedTo(t *testing.T) {
	for _, request := range []string{"POST /notes/7", "GET /notes/" + strings.Repeat("7", 5000)} {
		loginSite(t).expect(request+" -> 303 /login", logInAsAnn+" -> 303 /")
	}
}

func TestTheReturnPathStaysOnTheSite(t *testing.T) {
	for path, want := range map[string]string{
		"//other.example/issues":     "/",
		`/\other.example/x/issues`:   "/%5Cother.example/x/issues",
		"/%09/other.example/issues":  "/%09/other.example/issues",
		`/./\other.example/issues`:   "/%5Cother.example/issues",
		"/notes/7?//other.example/x": "/notes/7?//other.example/x",
	} {
		loginSite(t).expect("GET "+path+" -> 303 /login", logInAsAnn+" -> 303 "+want)
	}
	loginSite(t).expect("POST /login?return=//other.example password=swordfish&return=//other.example -> 303 /")
}

func TestADamagedCookieIsANewSession(t *testing.T) {
	c := loginSite(t)
	site, _ := url.Parse(c.URL)
	c.Client().Jar.SetCookies(site, []*http.Cookie{{Name: "session", Value: "junk"}})
	c.expect("GET /notes/7 -> 303 /login", logInAsAnn+" -> 303 /notes/7")
}

func TestAnAppThatIsMountedIsBehindTheLogin(t *testing.T) {
	r := httprouter.New()
	r.GET("/login", showRoute)
	r.Mount("/", http.NotFoundHandler())
	addLogin(r, []byte(strings.Repeat("k", 32)), func(*http.Request) string { return "ann" })
	if err := r.CheckGuard("login", "/login"); err != nil {
		t.Error(err)
	}
	serve(t, r).expect("GET /notes/7 -> 303 /login", "PUT /login -> 303 /login")
}
