openapi: 3.0.3
info: {title: Pets, version: "1"}
paths:
  /:
    get:
      operationId: index
      responses: {"200": {description: the index}}
  /pets:
    post:
      operationId: addPet
      requestBody:
        content:
          application/json:
            schema: {type: object, required: [name], properties: {name: {type: string}}}
      responses: {"201": {description: added}}
  /pets/popular:
    get:
      operationId: popularPets
      responses: {"200": {description: a list}}
  /pets/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: integer}}
    get:
      operationId: showPet
      parameters:
        - {name: fields, in: query, required: true, schema: {type: array, items: {type: string}}}
      responses: {"200": {description: a pet}}
    delete:
      operationId: deletePet
      responses: {"204": {description: deleted}}
  /pets/{id}/tags/{tag-name}:
    get:
      operationId: showTag
      parameters:
        - {name: id, in: path, required: true, schema: {type: integer}}
        - {name: tag-name, in: path, required: true, schema: {type: string}}
      responses: {"200": {description: a tag}}
  /pets:search:
    get:
      operationId: searchPets
      responses: {"200": {description: a list}}
