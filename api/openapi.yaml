openapi: 3.1.0
info:
  title: eigencut
  version: "1"
  summary: Finds communities in graphs.
  description: |
    Post a graph, poll the job, and get a partition, a dendrogram and a modularity-vs-D curve.
    Node ids are strings in every answer. A field with no value yet is null. Every error is an
    RFC 9457 problem, but for a request that is not valid HTTP. An unknown parameter or a bad value gets 422, with the allowed ones listed.
    Later versions may add fields. Every GET also answers HEAD, and every path OPTIONS.
servers:
  - url: /
security:
  - {}
  - token: []

paths:
  /v1/jobs:
    post:
      operationId: submitJob
      summary: Store a graph and queue a job on it
      description: Options come in the query, in a JSON body's `options`, or as form fields. The query wins.
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/prefer"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/laplacian"
        - $ref: "#/components/parameters/metric"
        - $ref: "#/components/parameters/linkage"
        - $ref: "#/components/parameters/pairs"
        - $ref: "#/components/parameters/max_dimension"
        - $ref: "#/components/parameters/refine"
        - $ref: "#/components/parameters/objective"
        - $ref: "#/components/parameters/resolution"
        - $ref: "#/components/parameters/largest_component"
        - $ref: "#/components/parameters/solver"
        - $ref: "#/components/parameters/seed"
        - $ref: "#/components/parameters/significance"
        - $ref: "#/components/parameters/timeout"
        - $ref: "#/components/parameters/communities"
        - $ref: "#/components/parameters/min_size"
        - $ref: "#/components/parameters/max_size"
        - $ref: "#/components/parameters/start"
        - $ref: "#/components/parameters/fixed"
        - $ref: "#/components/parameters/idempotencyKey"
        - $ref: "#/components/parameters/weight"
        - $ref: "#/components/parameters/input_format"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/target"
        - $ref: "#/components/parameters/node_id"
        - $ref: "#/components/parameters/header"
        - $ref: "#/components/parameters/separator"
        - $ref: "#/components/parameters/bipartite"
        - $ref: "#/components/parameters/directed"
        - $ref: "#/components/parameters/negative"
        - $ref: "#/components/parameters/duplicates"
        - $ref: "#/components/parameters/self_loops"
        - $ref: "#/components/parameters/decimal"
        - $ref: "#/components/parameters/weight_type"
        - $ref: "#/components/parameters/neighbors"
        - $ref: "#/components/parameters/distance"
        - $ref: "#/components/parameters/rescale"
        - $ref: "#/components/parameters/members"
        - $ref: "#/components/parameters/sheet"
      requestBody: { $ref: "#/components/requestBodies/GraphFile" }
      responses:
        "200": { $ref: "#/components/responses/FinishedJob" }
        "202": { $ref: "#/components/responses/AcceptedJob" }
        default: { $ref: "#/components/responses/Problem" }
    get:
      operationId: listJobs
      summary: List jobs, newest first
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }
        - { name: graph_id, in: query, schema: { type: string } }
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Job" } }
                  next: { $ref: "#/components/schemas/Cursor" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getJob
      summary: Show a job, or wait for its end
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/prefer"
        - $ref: "#/components/parameters/include"
      responses:
        "200": { $ref: "#/components/responses/Job" }
        default: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteJob
      summary: Delete a job, cancelling it first if need be
      responses:
        "204": { description: Deleted. }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/cancel:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: cancelJob
      summary: Cancel a job; harmless when repeated or late
      responses:
        "200": { $ref: "#/components/responses/Job" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/partition:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getPartition
      summary: The communities; 409 unless the job succeeded
      parameters:
        - $ref: "#/components/parameters/k"
        - $ref: "#/components/parameters/stage"
        - { name: format, in: query, schema: { enum: [json, csv, graphml], default: json } }
      responses:
        "200":
          description: The partition. CSV has the columns node, community, if refined confidence, and with `objective=bipartite` side.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content:
            application/json: { schema: { $ref: "#/components/schemas/Partition" } }
            text/csv: { schema: { type: string } }
            application/graphml+xml: { schema: { type: string } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/dendrogram:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getDendrogram
      summary: The hierarchy of merges; 409 unless the job succeeded
      parameters:
        - $ref: "#/components/parameters/stage"
        - name: format
          in: query
          description: A `tree` deeper than 400 levels gets 422; use `top`.
          schema: { enum: [json, newick, tree], default: json }
        - name: top
          in: query
          description: Keep only this many of the highest clusters, as leaves. Leaf i is community i of the partition at k = top.
          schema: { type: integer, minimum: 1 }
      responses:
        "200":
          description: The dendrogram. In Newick and the nested tree, a forest hangs from one added root.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Dendrogram"
                  - $ref: "#/components/schemas/Tree"
            text/plain: { schema: { type: string, description: Newick. } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/curve:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getCurve
      summary: Modularity of the unrefined cut against D; 409 unless the job succeeded
      parameters: [{ $ref: "#/components/parameters/tableFormat" }]
      responses:
        "200":
          description: The curve. CSV has the columns dimension, modularity and community_count.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content:
            application/json: { schema: { $ref: "#/components/schemas/Curve" } }
            text/csv: { schema: { type: string } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/embedding:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getEmbedding
      summary: The nodes as points; 409 unless the job succeeded
      parameters:
        - name: dimensions
          in: query
          description: "Coordinates per node, up to the highest D that the job tried. Those beyond 8 come from the cache of eigenvectors, and get 409 once it has dropped them."
          schema: { type: integer, minimum: 1, maximum: 4096, default: 2 }
        - $ref: "#/components/parameters/tableFormat"
      responses:
        "200":
          description: The embedding. CSV has the columns node, x1, x2 and so on.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content:
            application/json: { schema: { $ref: "#/components/schemas/Embedding" } }
            text/csv: { schema: { type: string } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/overview:
    parameters:
      - $ref: "#/components/parameters/id"
    get:
      operationId: getOverview
      summary: The communities as the nodes of a graph
      parameters:
        - $ref: "#/components/parameters/k"
        - $ref: "#/components/parameters/stage"
        - { name: top, in: query, description: "Keep only this many communities, the largest ones.", schema: { type: integer, minimum: 1 } }
      responses:
        "200":
          description: The view.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content: { application/json: { schema: { $ref: "#/components/schemas/Overview" } } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/levels:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getLevels
      summary: The cuts of the dendrogram that are worth showing; 422 for a graph with signs
      parameters: [{ $ref: "#/components/parameters/stage" }]
      responses:
        "200":
          description: The view.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content: { application/json: { schema: { $ref: "#/components/schemas/Levels" } } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/cover:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getCover
      summary: Each node with all of its communities
      parameters:
        - $ref: "#/components/parameters/k"
        - $ref: "#/components/parameters/stage"
        - $ref: "#/components/parameters/tableFormat"
      responses:
        "200":
          description: The view. CSV has the columns node, community and share.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content:
            application/json: { schema: { $ref: "#/components/schemas/Cover" } }
            text/csv: { schema: { type: string } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/communities/{number}:
    parameters:
      - $ref: "#/components/parameters/id"
      - { name: number, in: path, required: true, schema: { type: integer, minimum: 0 } }
    get:
      operationId: getCommunity
      summary: One community's nodes and edges, which upload as they are
      parameters:
        - $ref: "#/components/parameters/k"
        - $ref: "#/components/parameters/stage"
        - { name: top, in: query, description: "Keep only this many nodes, the best-connected ones.", schema: { type: integer, minimum: 1 } }
      responses:
        "200":
          description: The view.
          headers: { ETag: { $ref: "#/components/headers/ETag" } }
          content: { application/json: { schema: { $ref: "#/components/schemas/Community" } } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/jobs/{id}/compare:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: compare
      summary: Score the partition against another, over the nodes in both
      parameters:
        - $ref: "#/components/parameters/k"
        - $ref: "#/components/parameters/stage"
        - { name: other_k, in: query, description: "Cut the other job's dendrogram at this many communities. `k` cuts only this job's.", schema: { type: integer, minimum: 1 } }
        - { name: column, in: query, description: The name or number of a table's column of labels., schema: { type: string } }
        - { name: node_id, in: query, description: "The name or number of a table's column of nodes.", schema: { type: string } }
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: "Give either `job` or `membership`."
              properties:
                job: { type: string }
                membership: { $ref: "#/components/schemas/Labels" }
          text/csv: { schema: { type: string, description: Rows of node and label. } }
      responses:
        "200":
          description: The scores.
          content: { application/json: { schema: { $ref: "#/components/schemas/Comparison" } } }
        default: { $ref: "#/components/responses/Problem" }

  /v1/graphs:
    post:
      operationId: storeGraph
      summary: Store a graph
      parameters:
        - $ref: "#/components/parameters/weight"
        - $ref: "#/components/parameters/input_format"
        - $ref: "#/components/parameters/source"
        - $ref: "#/components/parameters/target"
        - $ref: "#/components/parameters/node_id"
        - $ref: "#/components/parameters/header"
        - $ref: "#/components/parameters/separator"
        - $ref: "#/components/parameters/bipartite"
        - $ref: "#/components/parameters/directed"
        - $ref: "#/components/parameters/negative"
        - $ref: "#/components/parameters/duplicates"
        - $ref: "#/components/parameters/self_loops"
        - $ref: "#/components/parameters/decimal"
        - $ref: "#/components/parameters/weight_type"
        - $ref: "#/components/parameters/neighbors"
        - $ref: "#/components/parameters/distance"
        - $ref: "#/components/parameters/rescale"
        - $ref: "#/components/parameters/members"
        - $ref: "#/components/parameters/sheet"
      requestBody: { $ref: "#/components/requestBodies/GraphFile" }
      responses:
        "200": { $ref: "#/components/responses/Graph", description: The graph was known. }
        "201": { $ref: "#/components/responses/Graph", description: The graph is new. }
        default: { $ref: "#/components/responses/Problem" }
    get:
      operationId: listGraphs
      summary: List graphs, newest first
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [items, next]
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Graph" } }
                  next: { $ref: "#/components/schemas/Cursor" }
        default: { $ref: "#/components/responses/Problem" }

  /v1/graphs/{id}:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: getGraph
      summary: Show a graph
      parameters:
        - { name: include, in: query, description: Adds the nodes and edges., schema: { enum: [data] } }
      responses:
        "200": { $ref: "#/components/responses/Graph" }
        default: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteGraph
      summary: Delete a graph with its jobs and eigenbases; 409 while one of its jobs is unfinished
      description: |
        Deletes the caller's own copy. If the caller is the operator and has no copy, it deletes the
        copies of all users, with their jobs.
      responses:
        "204": { description: Deleted. }
        default: { $ref: "#/components/responses/Problem" }

  /v1/graphs/{id}/jobs:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: submitJobOnGraph
      summary: Queue a job on a stored graph
      description: "The body's `options` may be an earlier job's. Those for reading a file have no effect, and get 422 if they contradict the stored graph."
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/prefer"
        - $ref: "#/components/parameters/include"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/laplacian"
        - $ref: "#/components/parameters/metric"
        - $ref: "#/components/parameters/linkage"
        - $ref: "#/components/parameters/pairs"
        - $ref: "#/components/parameters/max_dimension"
        - $ref: "#/components/parameters/refine"
        - $ref: "#/components/parameters/objective"
        - $ref: "#/components/parameters/resolution"
        - $ref: "#/components/parameters/largest_component"
        - $ref: "#/components/parameters/solver"
        - $ref: "#/components/parameters/seed"
        - $ref: "#/components/parameters/significance"
        - $ref: "#/components/parameters/timeout"
        - $ref: "#/components/parameters/communities"
        - $ref: "#/components/parameters/min_size"
        - $ref: "#/components/parameters/max_size"
        - $ref: "#/components/parameters/start"
        - $ref: "#/components/parameters/fixed"
        - $ref: "#/components/parameters/idempotencyKey"
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                options: { $ref: "#/components/schemas/Options" }
          text/csv:
            schema: { type: string, description: "With `fixed=true`, rows of node and label to start from." }
      responses:
        "200": { $ref: "#/components/responses/FinishedJob" }
        "202": { $ref: "#/components/responses/AcceptedJob" }
        default: { $ref: "#/components/responses/Problem" }

  /healthz:
    get:
      operationId: getHealth
      summary: Whether the server is alive
      security: []
      responses:
        "200": { $ref: "#/components/responses/Ok" }
        default: { $ref: "#/components/responses/Problem" }

  /readyz:
    get:
      operationId: getReadiness
      summary: Whether the server can take jobs; 503 while it stops, its disk is full or its requests are stalled
      security: []
      responses:
        "200": { $ref: "#/components/responses/Ok" }
        default: { $ref: "#/components/responses/Problem" }

  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        "200":
          description: The text format.
          content: { text/plain: { schema: { type: string } } }
        default: { $ref: "#/components/responses/Problem" }

  /v1/openapi.yaml:
    get:
      operationId: getSpec
      summary: This document
      security: []
      responses:
        "200":
          description: The spec.
          content: { application/yaml: { schema: { type: string } } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /:
    get:
      operationId: getPage
      summary: The page
      security: []
      responses:
        "200":
          description: A front end that uses only this API.
          content: { text/html: { schema: { type: string } } }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

  /assets/{name}:
    get:
      operationId: getAsset
      summary: A file of the page; the names may change between versions
      security: []
      parameters: [{ name: name, in: path, required: true, schema: { type: string } }]
      responses:
        "200":
          description: The file.
          content: { "*/*": {} }
        "304": { $ref: "#/components/responses/NotModified" }
        default: { $ref: "#/components/responses/Problem" }

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: |
        Needed only if the server was given a token, or keys. Either the operator's token, which sees
        everything, or a user's JWT, with `sub` and `exp`. A user sees only their own graphs and jobs:
        another's are 404. Only the operator may read /metrics.

        If the server names audiences, a JWT's `aud` must have one of them, or without an `aud` its
        `client_id` must be one. If it names issuers, `iss` must be one. `nbf` may be up to 60 s ahead.
        A refused token gets 401 with `WWW-Authenticate: Bearer error="invalid_token"`.

  headers:
    ETag: { description: For If-None-Match., schema: { type: string } }
    Location: { description: The path of what was stored., schema: { type: string } }
    Retry-After: { description: In seconds., schema: { type: integer } }

  parameters:
    id: { name: id, in: path, required: true, schema: { type: string } }
    wait:
      name: wait
      in: query
      description: Hold the answer until the job ends, for this many seconds and at most 300.
      schema: { type: number, minimum: 0 }
    prefer: { name: Prefer, in: header, description: "`wait=SECONDS`, like the parameter.", schema: { type: string } }
    include:
      name: include
      in: query
      description: Views to add to a job that succeeded.
      explode: false
      schema: { type: array, items: { enum: [partition, dendrogram, curve, embedding, overview, levels, cover] } }
    idempotencyKey:
      name: Idempotency-Key
      in: header
      description: "A retry with the same key gets the first job, for as long as that job is kept. The same key with a different request gets 422."
      schema: { type: string, minLength: 1, maxLength: 255 }
    limit: { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 1000, default: 50 } }
    cursor: { name: cursor, in: query, description: The `next` of the page before., schema: { type: string } }
    k:
      name: k
      in: query
      description: "Cut the stored dendrogram into this many communities. A value out of range gets 422, which states the range."
      schema: { type: integer, minimum: 1 }
    stage:
      name: stage
      in: query
      description: "`spectral` gives the result before refinement."
      schema: { enum: [refined, spectral], default: refined }
    tableFormat: { name: format, in: query, schema: { enum: [json, csv], default: json } }
    preset: { name: preset, in: query, schema: { $ref: "#/components/schemas/Options/properties/preset", default: balanced } }
    laplacian: { name: laplacian, in: query, schema: { $ref: "#/components/schemas/Options/properties/laplacian" } }
    metric: { name: metric, in: query, schema: { $ref: "#/components/schemas/Options/properties/metric", default: angular } }
    linkage: { name: linkage, in: query, schema: { $ref: "#/components/schemas/Options/properties/linkage", default: complete } }
    pairs: { name: pairs, in: query, schema: { $ref: "#/components/schemas/Options/properties/pairs", default: linked } }
    max_dimension: { name: max_dimension, in: query, schema: { $ref: "#/components/schemas/Options/properties/max_dimension", default: auto } }
    refine: { name: refine, in: query, schema: { $ref: "#/components/schemas/Options/properties/refine" } }
    objective: { name: objective, in: query, schema: { $ref: "#/components/schemas/Options/properties/objective", default: modularity } }
    resolution: { name: resolution, in: query, schema: { $ref: "#/components/schemas/Options/properties/resolution" } }
    largest_component: { name: largest_component, in: query, schema: { $ref: "#/components/schemas/Options/properties/largest_component", default: false } }
    solver: { name: solver, in: query, schema: { $ref: "#/components/schemas/Options/properties/solver", default: auto } }
    seed: { name: seed, in: query, schema: { $ref: "#/components/schemas/Options/properties/seed", default: 0 } }
    significance: { name: significance, in: query, schema: { $ref: "#/components/schemas/Options/properties/significance", default: auto } }
    timeout: { name: timeout, in: query, schema: { $ref: "#/components/schemas/Options/properties/timeout" } }
    communities: { name: communities, in: query, schema: { type: integer, minimum: 1 } }
    min_size: { name: min_size, in: query, schema: { type: integer, minimum: 1 } }
    max_size: { name: max_size, in: query, schema: { type: integer, minimum: 1 } }
    fixed: { name: fixed, in: query, description: "Fixes every node that `start` names. On a stored graph, the body may then be a table of node and label.", schema: { type: boolean, default: false } }
    start: { name: start, in: query, description: An earlier job's id., schema: { type: string } }
    weight: { name: weight, in: query, schema: { $ref: "#/components/schemas/Options/properties/weight" } }
    input_format: { name: input_format, in: query, schema: { $ref: "#/components/schemas/Options/properties/input_format", default: auto } }
    source: { name: source, in: query, schema: { $ref: "#/components/schemas/Options/properties/source" } }
    target: { name: target, in: query, schema: { $ref: "#/components/schemas/Options/properties/target" } }
    node_id: { name: node_id, in: query, schema: { $ref: "#/components/schemas/Options/properties/node_id" } }
    header: { name: header, in: query, schema: { $ref: "#/components/schemas/Options/properties/header", default: auto } }
    separator: { name: separator, in: query, schema: { $ref: "#/components/schemas/Options/properties/separator", default: auto } }
    bipartite: { name: bipartite, in: query, schema: { $ref: "#/components/schemas/Options/properties/bipartite", default: auto } }
    directed: { name: directed, in: query, schema: { type: boolean, default: false } }
    negative: { name: negative, in: query, schema: { $ref: "#/components/schemas/Options/properties/negative", default: refuse } }
    duplicates: { name: duplicates, in: query, schema: { $ref: "#/components/schemas/Options/properties/duplicates", default: sum } }
    decimal: { name: decimal, in: query, schema: { $ref: "#/components/schemas/Options/properties/decimal", default: auto } }
    self_loops: { name: self_loops, in: query, schema: { $ref: "#/components/schemas/Options/properties/self_loops", default: auto } }
    weight_type: { name: weight_type, in: query, schema: { $ref: "#/components/schemas/Options/properties/weight_type", default: strength } }
    neighbors: { name: neighbors, in: query, schema: { $ref: "#/components/schemas/Options/properties/neighbors", default: auto } }
    distance: { name: distance, in: query, schema: { $ref: "#/components/schemas/Options/properties/distance", default: euclidean } }
    rescale: { name: rescale, in: query, schema: { $ref: "#/components/schemas/Options/properties/rescale", default: auto } }
    members: { name: members, in: query, schema: { $ref: "#/components/schemas/Options/properties/members" } }
    sheet: { name: sheet, in: query, schema: { $ref: "#/components/schemas/Options/properties/sheet" } }

  requestBodies:
    GraphFile:
      required: true
      description: |
        A graph as JSON, an edge list, a matrix, an adjacency list, GML, GraphML, GEXF, Pajek,
        Matrix Market, METIS, SIF, DOT, GDF, UCINET DL, multinet, a NumPy or SciPy array, or an xlsx workbook; or
        points. It may be in a zip or tar archive, and compressed with gzip, bzip2 or xz. The format is recognised from the content,
        whatever the Content-Type.
      content:
        application/json:
          schema:
            anyOf:
              - { type: array, items: {} }
              - type: object
                additionalProperties: true
                properties:
                  options: { $ref: "#/components/schemas/Options" }
          example: { edges: [[a, b], [b, c, 2.5]], options: { preset: fast } }
        text/csv: { schema: { type: string } }
        application/octet-stream: {}
        multipart/form-data:
          schema:
            type: object
            description: One file, or a table of edges and one of nodes, under any names. The other fields are options.
            properties:
              file: { type: string, contentMediaType: application/octet-stream }

  responses:
    Job:
      description: The job.
      content: { application/json: { schema: { $ref: "#/components/schemas/Job" } } }
    FinishedJob:
      description: The job is stored, and has ended. Its status says how.
      headers: { Location: { $ref: "#/components/headers/Location" } }
      content: { application/json: { schema: { $ref: "#/components/schemas/Job" } } }
    AcceptedJob:
      description: The job is stored, and has not ended.
      headers:
        Location: { $ref: "#/components/headers/Location" }
        Retry-After: { $ref: "#/components/headers/Retry-After" }
      content: { application/json: { schema: { $ref: "#/components/schemas/Job" } } }
    Graph:
      description: The graph.
      content: { application/json: { schema: { $ref: "#/components/schemas/Graph" } } }
    NotModified:
      description: The client's copy is current.
    Ok:
      description: All is well.
      content:
        application/json:
          schema: { type: object, required: [status], properties: { status: { const: ok } } }
    Problem:
      description: |
        - 400: the request cannot be parsed.
        - 401: there is no valid token.
        - 403: the host or origin is not allowed, or only the operator may use the route.
        - 404: there is no such resource.
        - 405: the method is not allowed; see Allow.
        - 408: the upload stalled.
        - 409: the job's state does not allow the request.
        - 413: the request is too large, or exceeds the user's storage.
        - 415: the format is not one that is read.
        - 422: the request was parsed, but is wrong.
        - 429: the user has too many jobs, uploads or requests; see Retry-After.
        - 500: a fault of the server.
        - 501: a Transfer-Encoding other than chunked.
        - 503: the server is full or stopping; see Retry-After.
        - 507: the disk is full.
      content: { application/problem+json: { schema: { $ref: "#/components/schemas/Problem" } } }

  schemas:
    Cursor: { type: [string, "null"], description: Null on the last page. }
    Status: { enum: [queued, running, succeeded, failed, cancelled] }
    Modularity: { type: [number, "null"], description: "At resolution 1; directed and signed if the graph is. Null for a graph with no edges." }
    Time: { type: [string, "null"], format: date-time }

    Owner: { type: string, description: "The `sub` of the user who owns it. Absent if the operator owns it." }
    Warnings:
      type: array
      description: What had to be assumed, or deserves a look.
      items:
        type: object
        required: [code, detail]
        properties:
          code: { type: string }
          detail: { type: string }
          choices: { $ref: "#/components/schemas/Choices" }

    Choices:
      type: array
      description: |
        The ways to settle a warning or an error, likeliest first. Each is a set of options, or of a
        view's parameters, to send with the same request. The list is empty if no option helps, and
        absent from a job that an older version stored.
      items: { type: object, additionalProperties: { type: [string, number, boolean] } }
      examples: [[{ weight: Times met }, { weight: none }]]

    SpectralStage:
      enum: [exact, approximate, contracted]
      description: |
        How the spectral stage was computed. From 20,000 edges, `balanced` computes the whole graph's
        curve with less precision (`approximate`). `fast` computes the curve of a smaller graph, in
        which nodes are aggregated within the communities found (`contracted`).

    ReadAs:
      type: [object, "null"]
      description: How an upload was read. Null where there was none.
      required: [format, options, edge_attributes, node_attributes, first_edges]
      properties:
        format: { enum: [json, edges, matrix, adjacency, gml, graphml, gexf, pajek, mtx, metis, sif, dot, gdf, dl, multinet, numpy, points] }
        options:
          $ref: "#/components/schemas/Options"
          description: "The options with which the upload was read, whether given or detected. Those that do not apply are null or `auto`."
        edge_attributes:
          type: array
          items: { type: string }
          description: "The edges' columns or attributes other than source and target. Up to 40, from a sample of the edges."
        node_attributes: { type: array, items: { type: string }, description: "The nodes' attributes, likewise. They are the candidates for `node_id`." }
        first_edges:
          type: array
          maxItems: 3
          items: { $ref: "#/components/schemas/Edge" }

    Problem:
      type: object
      required: [type, title, status, code, detail]
      properties:
        type: { type: string, format: uri }
        title: { type: string }
        status: { type: integer }
        code: { type: string, description: A stable name for the cause. }
        detail: { type: string, description: The cause and how to mend it. }
        pointer: { type: string, description: A JSON pointer into the upload. }
        line: { type: integer, minimum: 1 }
        column: { type: integer, minimum: 1, description: In characters. }
        choices: { $ref: "#/components/schemas/Choices" }

    Graph:
      type: object
      required: [id, node_count, edge_count, total_weight, component_count, directed, signed, created_at, warnings, read_as]
      properties:
        id:
          type: string
          pattern: "^[0-9a-f]{64}$"
          description: The SHA-256 of the ids, edges, weights and direction, whatever their order or file format.
        node_count: { type: integer }
        edge_count: { type: integer, description: "The number of distinct linked pairs, or of arcs if the graph is directed. Self-loops are included." }
        total_weight: { type: number, description: "A net sum, which negative weights reduce." }
        component_count: { type: integer, description: "Connected components, ignoring directions and signs." }
        directed: { type: boolean }
        signed: { type: boolean, description: Whether it has a negative weight. }
        created_at: { $ref: "#/components/schemas/Time" }
        warnings: { $ref: "#/components/schemas/Warnings", description: About this upload; empty on a GET. }
        read_as: { $ref: "#/components/schemas/ReadAs" }
        owner: { $ref: "#/components/schemas/Owner" }
        data:
          type: object
          description: "Only with `include=data`. Uploading this object gives the same graph."
          required: [nodes, edges]
          properties:
            directed: { type: boolean, description: "This field and `options` are present only for a directed or signed graph." }
            options: { $ref: "#/components/schemas/Options" }
            nodes:
              type: array
              items: { type: object, required: [id], properties: { id: { type: string } } }
            edges:
              type: array
              items:
                type: object
                required: [source, target, weight]
                properties:
                  source: { type: string }
                  target: { type: string }
                  weight: { type: number }

    Options:
      type: object
      description: All are optional. The parameters of the same names give the defaults.
      properties:
        preset:
          enum: [balanced, fast, best, paper]
          description: Sets the effort, and the defaults of the rest.
        laplacian:
          enum: [regularized, normalized, combinatorial]
          description: "The default is `regularized`, or `combinatorial` with `preset=paper`."
        metric: { enum: [angular, euclidean] }
        linkage: { enum: [complete, single, average, centroid] }
        pairs:
          enum: [linked, all]
          description: Which pairs of nodes the linkage measures. `all` takes components of up to 4,000 nodes.
        max_dimension:
          oneOf: [{ const: auto }, { type: integer, minimum: 1, maximum: 4096 }]
          description: "A number N tries every dimension D up to N. `auto` raises D until the curve has peaked or the preset's budget is spent."
        refine: { type: boolean, description: "Whether to improve the spectral partition by a Leiden search. The default is true, or false with `preset=paper`." }
        objective:
          enum: [modularity, cpm, bipartite]
          description: |
            What the job maximizes. `modularity` is directed and signed if the graph is. `cpm` is the
            constant Potts model, and `bipartite` Barber's modularity; a directed graph gets 422 for both.
        resolution:
          oneOf: [{ const: auto }, { type: number, exclusiveMinimum: 0 }, { type: "null" }]
          description: |
            Higher values give smaller communities. The default is 1, or for `cpm` the graph's density,
            which is shown here as null. `auto` fits the resolution, and departs from the default only
            on clear evidence. A signed graph gets 422 for `auto`.
        largest_component: { type: boolean, description: "Analyse only the largest component. The other nodes are left out of the result and of its modularity." }
        solver:
          enum: [auto, arpack, block, dense]
          description: "`dense` takes components of up to 2,000 nodes."
        seed: { type: integer, minimum: 0, maximum: 4294967295, description: Seeds the refinement. }
        significance:
          oneOf: [{ const: auto }, { type: boolean }]
          description: "Whether to test the graph against randomly rewired ones. `auto` runs the test for refined jobs on small graphs."
        timeout:
          type: number
          exclusiveMinimum: 0
          description: Seconds of running after which the job fails; at most the server's limit, which is the default.
        communities: { type: [integer, "null"], minimum: 1, description: "The exact number of communities. Whole components may be grouped into one community to reach it." }
        min_size: { type: [integer, "null"], minimum: 1, description: "The fewest nodes that a community may have. A smaller component stays as it is." }
        max_size: { type: [integer, "null"], minimum: 1, description: In nodes. }
        fixed:
          oneOf: [{ type: boolean }, { type: array, items: { type: [string, number] } }]
          description: |
            The nodes that keep the label that `start` gives them, or true for every node in `start`.
            Fixed nodes with the same label end in one community, connected or not, and those with
            different labels end in different ones. A job's options show a list as true.
        start:
          oneOf: [{ type: [string, "null"] }, { $ref: "#/components/schemas/Labels" }]
          description: "The partition to start from, as an earlier job's id or as labels. Given labels, the job's options show the word `membership` here."
        weight:
          type: [string, "null"]
          description: "The attribute or column with the weights, or `none`. The default is `weight`, or else `value`. Null for a job on a stored graph."
        input_format:
          enum: [auto, json, edges, matrix, adjacency, gml, graphml, gexf, pajek, mtx, metis, sif, dot, gdf, dl, multinet, numpy, points, null]
          description: "`matrix`, `adjacency` and `points` apply to JSON as well."
        source:
          type: [string, integer, "null"]
          description: The name of the column or field with one end of each edge, or a column's number from 1.
        target:
          type: [string, integer, "null"]
          description: The same for the other end, or the field in which each node lists its neighbours.
        node_id:
          type: [string, "null"]
          description: "The attribute that names the nodes, whose values must be unique. `auto` takes `label` or `name` if its values are unique."
        header:
          enum: [auto, true, false, null]
          description: Whether the first row is a header or a line of counts.
        separator:
          type: [string, "null"]
          description: "`auto`, `comma`, `semicolon`, `tab`, `space`, `bar`, or the mark itself."
        bipartite:
          enum: [auto, true, false, null]
          description: Whether the two ends are different kinds of node. If they share ids, they get the prefixes `source:` and `target:`.
        directed:
          type: [boolean, "null"]
          description: "Whether each edge is an arc from its source to its target. An edge that the file calls undirected becomes an arc each way."
        negative:
          enum: [refuse, drop, absolute, keep, null]
          description: What becomes of an edge with a negative weight. With `keep`, a community need not be connected.
        duplicates:
          enum: [sum, max, null]
          description: "How the weights of parallel and reversed edges are combined. For distances the default is `max`. Null for a job on a stored graph."
        decimal:
          enum: [auto, point, comma, null]
          description: "The decimal mark in weights and features that are written as text. The other mark may separate thousands, so `412,507` is 412507 with `point` and 412.507 with `comma`. `auto` goes by the file's other numbers."
        self_loops:
          enum: [auto, keep, drop, null]
          description: "`auto` drops only the diagonal of a matrix of correlations, similarities or distances."
        weight_type:
          enum: [strength, distance, null]
          description: "Whether a higher weight means closer (`strength`) or farther (`distance`). Distances are converted to strengths, and their unit does not matter."
        neighbors:
          oneOf: [{ enum: [auto, null] }, { type: integer, minimum: 1, maximum: 1000 }]
          description: "With `input_format=points`, the number of nearest points to which each is linked. `auto` is 15, or a third of the points if that is fewer."
        distance: { enum: [euclidean, cosine, null], description: Between points. }
        rescale:
          enum: [auto, true, false, null]
          description: "Whether each feature of the points is divided by its spread. `auto` does so with `distance=euclidean`."
        members:
          type: [string, integer, "null"]
          description: "The column whose cells list nodes. Every two nodes in a cell are linked."
        sheet: { type: [string, "null"], description: The name of a workbook's sheet. }

    Job:
      type: object
      required: [id, graph_id, status, queue_position, progress, options, created_at, started_at, finished_at, warnings, read_as, error, result, links]
      properties:
        id: { type: string }
        graph_id: { type: string }
        status: { $ref: "#/components/schemas/Status" }
        queue_position:
          type: [integer, "null"]
          minimum: 1
          description: "1 if the job is next in its queue. Small and large jobs have separate queues, and users are served round-robin. Null unless the job is queued."
        progress:
          type: object
          required: [phase, fraction]
          properties:
            phase: { enum: [queued, prepare, eigensolve, sweep, resolution, refine, store, done] }
            fraction: { type: number, minimum: 0, maximum: 1, description: "Never decreases, unless a crash restarts the job." }
        options: { $ref: "#/components/schemas/Options", description: "All of them, as applied." }
        created_at: { $ref: "#/components/schemas/Time" }
        started_at: { $ref: "#/components/schemas/Time" }
        finished_at: { $ref: "#/components/schemas/Time" }
        warnings: { $ref: "#/components/schemas/Warnings" }
        read_as: { $ref: "#/components/schemas/ReadAs" }
        owner: { $ref: "#/components/schemas/Owner" }
        error: { oneOf: [{ type: "null" }, { $ref: "#/components/schemas/Problem" }] }
        result: { oneOf: [{ type: "null" }, { $ref: "#/components/schemas/Result" }] }
        links:
          type: object
          required: [self, partition, dendrogram, curve, embedding, overview, levels, cover, graph]
          additionalProperties: { type: string }
        partition: { $ref: "#/components/schemas/Partition" }
        dendrogram: { $ref: "#/components/schemas/Dendrogram" }
        curve: { $ref: "#/components/schemas/Curve" }
        embedding: { $ref: "#/components/schemas/Embedding" }
        overview: { $ref: "#/components/schemas/Overview" }
        levels: { $ref: "#/components/schemas/Levels" }
        cover: { $ref: "#/components/schemas/Cover" }

    Result:
      type: object
      required: [modularity, community_count, dimension, resolution, spectral_modularity, objective, spectral_objective, solver, eigenbasis, seconds]
      properties:
        modularity: { $ref: "#/components/schemas/Modularity" }
        community_count: { type: integer }
        dimension: { type: integer, description: "The dimension D of the best spectral cut; 0 if no two nodes are linked." }
        resolution: { type: number, description: "The resolution used, which is the one given, the one that `auto` fitted, or by default 1 (with `cpm`, the graph's density)." }
        spectral_modularity: { $ref: "#/components/schemas/Modularity" }
        objective: { type: [number, "null"], description: "The value of the job's `objective`, at `resolution`." }
        spectral_objective: { type: [number, "null"], description: "The objective before refinement. It is never higher than `objective`, unless the job had constraints or `resolution=auto` found communities at several scales." }
        significance:
          type: [object, "null"]
          description: Null when it was not tested. Absent from jobs that a version without the test ran.
          required: [chance_modularity, z, significant]
          properties:
            chance_modularity: { type: number, description: "The mean modularity of random graphs with the same degrees and weights. With `objective=bipartite` it is Barber's modularity." }
            z: { type: number, description: "(The graph's modularity - chance_modularity) / the random graphs' standard deviation. The same short search is run on all of them." }
            significant: { type: boolean, description: "If false, the job has the warning `no-community-structure`." }
        solver: { enum: [arpack, block, dense], description: The one used for the largest component. }
        spectral_stage: { $ref: "#/components/schemas/SpectralStage" }
        eigenbasis: { enum: [computed, cached, extended] }
        seconds:
          type: object
          description: "`total` runs from loading the graph to the finished result, caching the eigenbasis included."
          required: [eigensolve, sweep, refine, total]
          additionalProperties: { type: number }

    Partition:
      type: object
      required: [modularity, community_count, membership, communities]
      properties:
        modularity: { $ref: "#/components/schemas/Modularity" }
        community_count: { type: integer }
        membership: { type: object, additionalProperties: { type: integer, minimum: 0 } }
        confidence:
          type: object
          description: How firmly each node belongs where it is. Only on a refined partition at its own cut.
          additionalProperties: { type: number, minimum: 0, maximum: 1 }
        side:
          type: object
          description: "Each node's side, only with `objective=bipartite`. In each component, the node with the first id is on side 0."
          additionalProperties: { enum: [0, 1] }
        communities:
          type: array
          description: "Largest first. They are numbered from 0 in that order, unless the job had a `start`."
          items:
            type: object
            required: [id, size, nodes, internal_weight, conductance, evidence, weak]
            properties:
              id: { type: integer }
              size: { type: integer }
              nodes: { type: array, items: { type: string } }
              internal_weight: { type: number, description: "A net sum, which negative weights reduce." }
              conductance: { type: number, description: "The weight of the edges that leave the community, divided by the smaller of its volume and that of the rest. Directions and signs are ignored. 0 if no edge leaves it." }
              evidence: { $ref: "#/components/schemas/Evidence" }
              weak: { $ref: "#/components/schemas/Weak" }

    Evidence:
      type: number
      minimum: 0
      description: "The statistical evidence for this one community. The best set of nodes in a random graph scores about 1."
    Weak: { type: boolean, description: "Its evidence is below 1.15, so it may be noise." }

    Levels:
      type: object
      required: [levels]
      properties:
        levels:
          type: array
          description: Best first. A graph with no structure has none.
          maxItems: 3
          items:
            type: object
            required: [k, min_resolution, max_resolution, modularity, score, clear]
            properties:
              k: { type: integer, description: "The number of communities. Pass it as `k` to `partition` and the other views." }
              min_resolution: { type: number, minimum: 0 }
              max_resolution: { type: number, description: "From `min_resolution` to this resolution, no other cut of the dendrogram has a higher objective." }
              modularity: { $ref: "#/components/schemas/Modularity" }
              score: { type: number, exclusiveMinimum: 0 }
              clear: { type: boolean, description: Its score is 0.5 or more. }

    Cover:
      type: object
      required: [memberships]
      properties:
        memberships:
          type: object
          description: For each node, strongest first. The shares add up to 1.
          additionalProperties:
            type: array
            minItems: 1
            items:
              type: object
              required: [community, share]
              properties:
                community: { type: integer, description: As the partition numbers it. }
                share: { type: number, exclusiveMinimum: 0, maximum: 1 }

    Labels:
      type: object
      description: A label for each node's id.
      additionalProperties: { type: [string, number, boolean, "null"] }

    Overview:
      type: object
      required: [modularity, community_count, nodes, links]
      properties:
        modularity: { $ref: "#/components/schemas/Modularity" }
        community_count: { type: integer }
        directed: { const: true, description: "Present only for a directed graph. Each direction then has its own link." }
        nodes:
          type: array
          description: Largest first.
          items:
            type: object
            required: [id, size, community, modularity, internal_weight, conductance, evidence, weak, centroid, members]
            properties:
              id: { type: integer }
              size: { type: integer }
              community: { type: [integer, "null"], description: "The community of the job's own partition that contains this one; null for a coarser cut." }
              modularity: { type: [number, "null"], description: "This community's term of the modularity. The terms add up to the partition's modularity." }
              internal_weight: { type: number }
              conductance: { type: number }
              evidence: { $ref: "#/components/schemas/Evidence" }
              weak: { $ref: "#/components/schemas/Weak" }
              centroid: { type: array, items: { type: number }, description: In the first two dimensions of the embedding. }
              members: { type: array, items: { type: string }, description: "Up to 8 of its best-connected nodes." }
        links:
          type: array
          items:
            type: object
            required: [source, target, weight]
            properties:
              source: { type: integer }
              target: { type: integer }
              weight: { type: number }
              negative_weight: { type: number, maximum: 0, description: "In a signed graph, the part of `weight` that comes from negative edges." }

    Community:
      type: object
      required: [community, size, nodes, edges]
      properties:
        community: { type: integer }
        size: { type: integer }
        directed: { type: boolean, description: "This field and `options` are present only for a directed or signed graph." }
        options: { $ref: "#/components/schemas/Options" }
        nodes:
          type: array
          description: Best connected first.
          items:
            type: object
            required: [id]
            properties:
              id: { type: string }
              confidence: { type: number }
              side: { enum: [0, 1] }
        edges: { type: array, items: { $ref: "#/components/schemas/Edge" } }

    Comparison:
      type: object
      required: [node_count, only_here, only_there, k, other_k, stage, ami, nmi, ari, modularity, other_modularity, matches]
      properties:
        node_count: { type: integer, description: "The number of nodes in both partitions. The scores are measured on these nodes only." }
        only_here: { type: integer }
        only_there: { type: integer }
        k: { type: integer, description: "The number of communities in this job's partition, or in the cut that `k` chose." }
        other_k: { type: integer, description: "The number of communities or labels in the other partition, or in the cut that `other_k` chose." }
        stage: { enum: [refined, spectral], description: The stage of this job that was compared. }
        ami: { type: number, description: Adjusted mutual information. }
        nmi: { type: number, description: Normalized mutual information. }
        ari: { type: number, description: Adjusted Rand index. }
        modularity: { $ref: "#/components/schemas/Modularity" }
        other_modularity: { $ref: "#/components/schemas/Modularity" }
        warnings: { $ref: "#/components/schemas/Warnings" }
        matches:
          type: array
          description: For each community, the other label that most of its nodes have.
          items:
            type: object
            required: [community, size, match, match_size, overlap, jaccard]
            properties:
              community: { type: integer }
              size: { type: integer }
              match: { type: [integer, string] }
              match_size: { type: integer }
              overlap: { type: integer, description: Nodes in both. }
              jaccard: { type: number }

    Edge:
      type: object
      required: [source, target, weight]
      properties:
        source: { type: string }
        target: { type: string }
        weight: { type: number }

    Dendrogram:
      type: object
      description: Leaf i is leaves[i], and merge j makes cluster n + j, as in SciPy. A graph with c components has n - c merges, or with signs n - 1.
      required: [dimension, leaves, merges, modularity, cut]
      properties:
        dimension: { type: integer }
        leaves: { type: array, items: { type: string } }
        leaf_sizes: { type: array, items: { type: integer }, description: "With `top`, the nodes under each leaf." }
        merges:
          type: array
          description: Left, right, height, and the number of leaves. Those within communities come first.
          items: { type: array, minItems: 4, maxItems: 4, items: { type: number, minimum: 0 } }
        modularity:
          type: array
          description: After 0, 1, 2 and more merges.
          items: { $ref: "#/components/schemas/Modularity" }
        cut: { type: [integer, "null"], description: "The number of merges, from the first, that give the partition. Null if `top` hides that level or if a community is not connected." }
        height_measure:
          enum: [inverse_resolution, opposition]
          description: |
            With `inverse_resolution`, a merge raises the objective at resolutions below 1 / height. A
            signed graph has `opposition`, from 0 to 2, and a merge raises the objective if its height
            is below 1. Heights never decrease. The field is absent where heights are distances in the
            embedding, as they are before refinement.

    Tree:
      type: object
      required: [name, size, height, community]
      properties:
        name: { type: [string, "null"], description: "A leaf's node id, or cluster-I for a leaf of several nodes." }
        size: { type: integer, description: In nodes. }
        height: { type: number }
        community: { type: [integer, "null"], description: Null above the cut. }
        children: { type: array, items: { $ref: "#/components/schemas/Tree" } }

    Curve:
      type: object
      required: [points, best_dimension, peak_found, eigenvalues]
      properties:
        points:
          type: array
          items:
            type: object
            required: [dimension, modularity, community_count, objective]
            properties:
              dimension: { type: integer }
              modularity: { type: number }
              community_count: { type: integer }
              objective: { type: number, description: "The job's objective, which the cut maximizes." }
        best_dimension: { type: integer }
        dimension_bound:
          type: integer
          description: |
            An upper estimate of the dimension D that the sweep needs, derived from a quick search. If
            it equals the last dimension, the budget may have run out before the true bound was
            reached. Present only without refinement and with `max_dimension=auto`.
        spectral_stage: { $ref: "#/components/schemas/SpectralStage", description: Absent when it is exact. }
        peak_found: { type: boolean, description: False if the curve is still rising at its end. }
        eigenvalues: { type: array, items: { type: number }, description: "The eigenvalues of the largest component, without the trivial one." }

    Embedding:
      type: object
      required: [dimensions, coordinates]
      properties:
        dimensions: { type: integer }
        coordinates:
          type: object
          description: "Each component is embedded separately. Where it has fewer eigenvectors than `dimensions`, the remaining coordinates are 0."
          additionalProperties: { type: array, items: { type: number } }
