-- Faultsheet's account and database. Run it once with psql 15 or later, as PostgreSQL's administrator, with the new
-- account's password in DATABASE_PASSWORD. The account owns its database and has no other right.
\set ON_ERROR_STOP on
\getenv password DATABASE_PASSWORD
CREATE ROLE faultsheet LOGIN PASSWORD :'password';
-- This locale sorts as the embedded database does.
CREATE DATABASE faultsheet OWNER faultsheet TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C.UTF-8';
REVOKE ALL ON DATABASE faultsheet FROM PUBLIC;
