#include "tls.h"

#include <glob.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "base/memory.h"

struct tls {
    const struct broker_config *broker;
    SSL_CTX *context;
    char name[256]; /* the host without a final dot */
    bool name_is_address;

    /* Of the present attempt. */
    struct failure *failure;
    bool certificate_requested;
};

static struct tls *tls_of(const SSL *ssl)
{
    return SSL_CTX_get_app_data(SSL_get_SSL_CTX(ssl));
}

static const char *reason_text(unsigned long code)
{
    if (ERR_SYSTEM_ERROR(code))
        return strerror(ERR_GET_REASON(code));
    const char *text = ERR_reason_error_string(code);
    return text ? text : "unknown error";
}

static void note_bad_certificate(struct tls *tls, int code)
{
    const char *detail = X509_verify_cert_error_string(code);
    const char *ca_file = tls->broker->ca_file;

    switch (code) {
    case X509_V_ERR_HOSTNAME_MISMATCH:
    case X509_V_ERR_IP_ADDRESS_MISMATCH:
        failure_set(tls->failure, FAILURE_TLS,
                    "wrong host name: the broker's certificate is not for \"%s\"", tls->name);
        break;
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
    case X509_V_ERR_CERT_SIGNATURE_FAILURE:
        failure_set(tls->failure, FAILURE_TLS,
                    "wrong CA: the broker's certificate is not signed by a CA in %s (%s)",
                    ca_file ? ca_file : "the system's store, and no CA file is set", detail);
        break;
    case X509_V_ERR_CERT_NOT_YET_VALID:
    case X509_V_ERR_CERT_HAS_EXPIRED:
        failure_set(tls->failure, FAILURE_TLS, "the broker's %s, or this host's clock is wrong",
                    detail);
        break;
    default:
        failure_set(tls->failure, FAILURE_TLS, "the broker's certificate is not valid: %s", detail);
    }
}

static int on_verify(int passed, X509_STORE_CTX *store)
{
    if (!passed) {
        const SSL *ssl = X509_STORE_CTX_get_ex_data(store, SSL_get_ex_data_X509_STORE_CTX_idx());
        note_bad_certificate(tls_of(ssl), X509_STORE_CTX_get_error(store));
    }
    return passed;
}

static void note_alert(struct tls *tls, int alert)
{
    const char *detail = SSL_alert_desc_string_long(alert);

    if (alert >> CHAR_BIT != SSL3_AL_FATAL)
        return;
    if (!tls->certificate_requested)
        failure_set(tls->failure, FAILURE_TLS, "the broker ended TLS: %s", detail);
    else if (tls->broker->cert_file)
        failure_set(tls->failure, FAILURE_TLS, "the broker refused the client certificate %s (%s)",
                    tls->broker->cert_file, detail);
    else
        failure_set(tls->failure, FAILURE_TLS, "the broker wants a client certificate");
}

static void note_handshake_result(struct tls *tls, const SSL *ssl, int result, int errnum)
{
    int kind = SSL_get_error(ssl, result);
    if (kind == SSL_ERROR_WANT_READ || kind == SSL_ERROR_WANT_WRITE)
        return;

    unsigned long code = ERR_peek_error();
    if (kind != SSL_ERROR_SSL)
        failure_set_errno(tls->failure, kind == SSL_ERROR_SYSCALL ? errnum : ECONNRESET);
    else if (ERR_GET_REASON(code) == SSL_R_UNEXPECTED_EOF_WHILE_READING)
        failure_set_errno(tls->failure, ECONNRESET);
    else
        failure_set(tls->failure, FAILURE_TLS, "the TLS handshake failed (%s); is that a TLS port?",
                    reason_text(code));
}

static void on_progress(const SSL *ssl, int where, int value)
{
    int errnum = errno;
    struct tls *tls = tls_of(ssl);

    /* The only moment between libmosquitto setting the address as the name and its sending. */
    if (where == SSL_CB_HANDSHAKE_START && SSL_in_before(ssl))
        SSL_set_tlsext_host_name((SSL *)ssl, tls->name_is_address ? NULL : tls->name);
    else if (where == SSL_CB_CONNECT_LOOP && SSL_get_state(ssl) == TLS_ST_CR_CERT_REQ)
        tls->certificate_requested = true;
    else if (where == SSL_CB_READ_ALERT)
        note_alert(tls, value);
    else if (where == SSL_CB_CONNECT_EXIT && value <= 0)
        note_handshake_result(tls, ssl, value, errnum);
    errno = errnum;
}

/* OpenSSL would otherwise ask on the terminal. */
static int on_passphrase(char *buffer, int size, int writing, void *userdata)
{
    (void)buffer;
    (void)size;
    (void)writing;
    (void)userdata;
    return -1;
}

static int file_error(struct error *error, const char *what, const char *path, const char *wanted)
{
    unsigned long code = ERR_peek_error();
    ERR_clear_error();
    if (ERR_SYSTEM_ERROR(code))
        return error_set(error, EINVAL, "cannot read the %s %s: %s", what, path, reason_text(code));
    return error_set(error, EINVAL, "the %s %s is not %s (%s)", what, path, wanted,
                     reason_text(code));
}

static int load_files(struct tls *tls, struct error *error)
{
    const struct broker_config *broker = tls->broker;

    ERR_clear_error();
    if (broker->ca_file) {
        X509_STORE *store = check_allocation(X509_STORE_new());
        SSL_CTX_set_cert_store(tls->context, store);
        if (!X509_STORE_load_file(store, broker->ca_file))
            return file_error(error, "CA file", broker->ca_file, "a PEM certificate");
    }
    if (!broker->cert_file)
        return 0;

    const char *key_file = broker->key_file ? broker->key_file : broker->cert_file;
    if (!SSL_CTX_use_certificate_chain_file(tls->context, broker->cert_file))
        return file_error(error, "client certificate", broker->cert_file,
                          "a usable PEM certificate");
    if (!SSL_CTX_use_PrivateKey_file(tls->context, key_file, SSL_FILETYPE_PEM) ||
        !SSL_CTX_check_private_key(tls->context))
        return file_error(error, "key file", key_file,
                          "the client certificate's key, as PEM with no passphrase");
    return 0;
}

static bool system_has_hashed_cas(void)
{
    char pattern[PATH_MAX];
    glob_t found;
    snprintf(pattern, sizeof(pattern), "%s/*.0", X509_get_default_cert_dir());
    bool any = glob(pattern, GLOB_NOSORT, NULL, &found) == 0;
    globfree(&found);
    return any;
}

/* From the folder, OpenSSL reads the one CA that it needs; the bundle it keeps whole in memory. */
static bool trust_system_cas(SSL_CTX *context)
{
    if (!getenv(X509_get_default_cert_file_env()) && system_has_hashed_cas())
        return SSL_CTX_set_default_verify_dir(context);
    return SSL_CTX_set_default_verify_paths(context);
}

static bool expect_name(struct tls *tls)
{
    snprintf(tls->name, sizeof(tls->name), "%s", tls->broker->host);
    size_t length = strlen(tls->name);
    if (length > 1 && tls->name[length - 1] == '.')
        tls->name[length - 1] = '\0';

    X509_VERIFY_PARAM *checks = SSL_CTX_get0_param(tls->context);
    X509_VERIFY_PARAM_set_hostflags(checks, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    tls->name_is_address = X509_VERIFY_PARAM_set1_ip_asc(checks, tls->name);
    return tls->name_is_address ||
           (length > 0 && X509_VERIFY_PARAM_set1_host(checks, tls->name, 0));
}

int tls_new(struct tls **out, const struct broker_config *broker, struct error *error)
{
    struct tls *tls = *out = xcalloc(1, sizeof(*tls));
    tls->broker = broker;
    tls->context = SSL_CTX_new(TLS_client_method());
    if (!tls->context || !SSL_CTX_set_app_data(tls->context, tls) ||
        !SSL_CTX_set_min_proto_version(tls->context, TLS1_2_VERSION) || !expect_name(tls) ||
        (!tls->broker->ca_file && !trust_system_cas(tls->context)))
        return error_set(error, EINVAL, "cannot set up TLS: %s", reason_text(ERR_get_error()));

    SSL_CTX_set_verify(tls->context, SSL_VERIFY_PEER, on_verify);
    SSL_CTX_set_info_callback(tls->context, on_progress);
    SSL_CTX_set_default_passwd_cb(tls->context, on_passphrase);
    /* MQTT packets carry their length, so a missing close_notify is an ordinary hang-up. */
    SSL_CTX_set_options(tls->context, SSL_OP_IGNORE_UNEXPECTED_EOF);
    return load_files(tls, error);
}

void tls_free(struct tls *tls)
{
    if (!tls)
        return;
    SSL_CTX_free(tls->context);
    free(tls);
}

void tls_attach(struct tls *tls, struct mosquitto *client, struct failure *failure)
{
    tls->failure = failure;
    tls->certificate_requested = false;

    if (load_files(tls, &failure->cause) < 0)
        failure->kind = FAILURE_TLS;
    else if (mosquitto_int_option(client, MOSQ_OPT_SSL_CTX_WITH_DEFAULTS, 0) != MOSQ_ERR_SUCCESS ||
             mosquitto_void_option(client, MOSQ_OPT_SSL_CTX, tls->context) != MOSQ_ERR_SUCCESS)
        failure_set(failure, FAILURE_TLS, "libmosquitto was built without TLS");
}

const char *tls_hang_up_hint(const struct tls *tls)
{
    if (!tls->certificate_requested)
        return "is that a TLS port?";
    return tls->broker->cert_file ? "it may have refused the client certificate"
                                  : "it wants a client certificate";
}
