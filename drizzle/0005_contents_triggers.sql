-- Most large files are compressed already, and trying again would only cost time.
ALTER TABLE content_chunks ALTER COLUMN bytes SET STORAGE EXTERNAL;
