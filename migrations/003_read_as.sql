-- How the upload that a job was made from was read, as JSON. NULL for a job on a stored graph.
ALTER TABLE jobs ADD COLUMN read_as TEXT;
