package main

import (
	"net/http"
	"slices"
	"strconv"
	"sync"

	"github.com/julienschmidt/httprouter"
)

type note struct {
	ID   int64  `json:"id"`
	Text string `json:"text"`
}

type notes struct {
	router *httprouter.Router

	mu     sync.Mutex
	books  map[string][]note
	lastID int64
}

func (n *notes) list(c *httprouter.Context) error {
	after, err := c.QueryValue("after").Or("0").Int64()
	if err != nil {
		return err
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	found := append([]note{}, n.books[c.Params.ByName("book")]...)
	return c.JSON(http.StatusOK, slices.DeleteFunc(found, func(x note) bool { return x.ID <= after }))
}

func (n *notes) create(c *httprouter.Context) error {
	var added note
	if err := c.BindJSON(&added); err != nil {
		return err
	}
	if added.Text == "" {
		return httprouter.Fail(http.StatusUnprocessableEntity, "a note needs text")
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	book := c.Params.ByName("book")
	added.ID = n.lastID + 1
	location, err := n.router.URL("note",
		httprouter.Param{Key: "book", Value: book},
		httprouter.Param{Key: "id", Value: strconv.FormatInt(added.ID, 10)})
	if err != nil {
		return httprouter.Fail(http.StatusBadRequest, "a book cannot have that name")
	}
	n.books[book], n.lastID = append(n.books[book], added), added.ID
	c.Writer.Header().Set("Location", location)
	return c.JSON(http.StatusCreated, added)
}

func (n *notes) show(c *httprouter.Context) error {
	return n.withNote(c, func(book string, i int) error {
		return c.JSON(http.StatusOK, n.books[book][i])
	})
}

func (n *notes) remove(c *httprouter.Context) error {
	return n.withNote(c, func(book string, i int) error {
		n.books[book] = slices.Delete(n.books[book], i, i+1)
		c.Writer.WriteHeader(http.StatusNoContent)
		return nil
	})
}

// withNote finds the note that the path names, and holds the lock while use runs.
func (n *notes) withNote(c *httprouter.Context, use func(book string, i int) error) error {
	id, err := c.PathValue("id").Int64()
	if err != nil {
		return err
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	book := c.Params.ByName("book")
	i := slices.IndexFunc(n.books[book], func(x note) bool { return x.ID == id })
	if i < 0 {
		return httprouter.Fail(http.StatusNotFound, "no such note")
	}
	return use(book, i)
}
