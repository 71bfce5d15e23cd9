ALTER TABLE graphs ADD COLUMN is_directed BIGINT NOT NULL DEFAULT 0;
ALTER TABLE graphs ADD COLUMN is_signed BIGINT NOT NULL DEFAULT 0; -- it has a negative weight
