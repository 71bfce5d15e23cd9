-- The next migration, in the same transaction, alters jobs. An older replica's submission takes
-- the two in this order, and so cannot deadlock with us.
LOCK TABLE jobs, graphs;

ALTER TABLE graphs ADD COLUMN is_directed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE graphs ADD COLUMN is_signed BIGINT NOT NULL DEFAULT 0; -- it has a negative weight
