ALTER TABLE graphs ADD COLUMN is_directed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE graphs ADD COLUMN is_signed INTEGER NOT NULL DEFAULT 0; -- it has a negative weight
