// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Registers the backlight driver, and passes the backlight core's calls on to its Rust. */

#include <linux/backlight.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/workqueue.h>

#include "boundary.h"
#include "compat.h"

struct spwg_lamp {
	struct backlight_device *backlight;
	struct delayed_work wake_up;
	/* Guards @state. */
	struct mutex lock;
	void *state;
};

int spwg_register_read(struct i2c_client *client, u8 address)
{
	return i2c_smbus_read_byte_data(client, address);
}

int spwg_register_write(struct i2c_client *client, u8 address, u8 value)
{
	return i2c_smbus_write_byte_data(client, address, value);
}

static void *begin_call(struct spwg_lamp *lamp)
{
	mutex_lock(&lamp->lock);
	return lamp->state;
}

static int end_call(struct spwg_lamp *lamp, int ret)
{
	u32 delay_ms;

	if (spwg_lamp_take_wake_up_ms(lamp->state, &delay_ms))
		mod_delayed_work(system_freezable_wq, &lamp->wake_up, msecs_to_jiffies(delay_ms));
	mutex_unlock(&lamp->lock);
	return ret;
}

static int lamp_update_status(struct backlight_device *backlight)
{
	struct spwg_lamp *lamp = bl_get_data(backlight);
	void *state = begin_call(lamp);

	return end_call(lamp, spwg_lamp_update(state, backlight->props.brightness,
					       !backlight_is_blank(backlight),
					       backlight->props.state & BL_CORE_FBBLANK));
}

static int lamp_get_brightness(struct backlight_device *backlight)
{
	struct spwg_lamp *lamp = bl_get_data(backlight);

	return end_call(lamp, spwg_lamp_actual_brightness(begin_call(lamp)));
}

static SPWG_CONTROLS_RESULT lamp_controls_device(struct backlight_device *backlight,
						 SPWG_CONTROLS_DISPLAY *display)
{
	struct spwg_lamp *lamp = bl_get_data(backlight);

	return end_call(lamp, spwg_lamp_follows_framebuffers(begin_call(lamp)));
}

static const struct backlight_ops lamp_ops = {
	.options = BL_CORE_SUSPENDRESUME,
	.update_status = lamp_update_status,
	.get_brightness = lamp_get_brightness,
	.SPWG_CONTROLS_DEVICE = lamp_controls_device,
};

static void lamp_wake_up(struct work_struct *work)
{
	struct spwg_lamp *lamp = container_of(to_delayed_work(work), struct spwg_lamp, wake_up);

	spwg_lamp_wake_up(begin_call(lamp));
	end_call(lamp, 0);
}

static void lamp_release(struct spwg_lamp *lamp)
{
	cancel_delayed_work_sync(&lamp->wake_up);
	spwg_lamp_remove(lamp->state);
}

static int lamp_probe(struct i2c_client *client)
{
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_LINEAR,
	};
	struct device *dev = &client->dev;
	struct spwg_lamp *lamp;
	bool on, is_blanked;
	int ret;

	lamp = devm_kzalloc(dev, sizeof(*lamp), GFP_KERNEL);
	if (!lamp)
		return -ENOMEM;
	lamp->state = devm_kzalloc(dev, spwg_lamp_size(), GFP_KERNEL);
	if (!lamp->state)
		return -ENOMEM;
	mutex_init(&lamp->lock);
	INIT_DELAYED_WORK(&lamp->wake_up, lamp_wake_up);

	ret = spwg_lamp_probe(lamp->state, dev, client);
	if (ret)
		return ret;

	props.brightness = spwg_lamp_initial(begin_call(lamp), &props.max_brightness, &on,
					     &is_blanked);
	end_call(lamp, 0);
	props.power = on ? BACKLIGHT_POWER_ON : BACKLIGHT_POWER_OFF;
	props.state = is_blanked ? BL_CORE_FBBLANK : 0;

	lamp->backlight = backlight_device_register(dev_name(dev), dev, lamp, &lamp_ops, &props);
	if (IS_ERR(lamp->backlight)) {
		lamp_release(lamp);
		return PTR_ERR(lamp->backlight);
	}
	i2c_set_clientdata(client, lamp);
	return 0;
}

static void lamp_shutdown(struct i2c_client *client)
{
	struct spwg_lamp *lamp = i2c_get_clientdata(client);

	spwg_lamp_shut_down(begin_call(lamp));
	end_call(lamp, 0);
}

static void lamp_remove(struct i2c_client *client)
{
	struct spwg_lamp *lamp = i2c_get_clientdata(client);
	struct backlight_device *backlight = lamp->backlight;

	/* Unregistering ends the calls under ops_lock, but not those of backlight_enable(). */
	get_device(&backlight->dev);
	backlight_device_unregister(backlight);
	mutex_lock(&backlight->update_lock);
	mutex_unlock(&backlight->update_lock);
	put_device(&backlight->dev);

	lamp_release(lamp);
}

static const struct of_device_id lamp_of_ids[] = {
	{ .compatible = "spwg-backlight" },
	{ }
};

static const struct i2c_device_id lamp_i2c_ids[] = {
	{ .name = "spwg-backlight" },
	{ }
};

static struct i2c_driver lamp_driver = {
	.SPWG_I2C_PROBE = lamp_probe,
	.remove = lamp_remove,
	.shutdown = lamp_shutdown,
	.id_table = lamp_i2c_ids,
	.driver = {
		.name = "backlight_spwg",
		.of_match_table = lamp_of_ids,
		/* An unbind would take the panel with it, out of sequence. */
		.suppress_bind_attrs = true,
	},
};
module_i2c_driver(lamp_driver);

/* Not MODULE_DEVICE_TABLE(): Debian's modpost for a 64-bit host misreads a 32-bit table. */
MODULE_ALIAS("of:N*T*Cspwg-backlight");
MODULE_ALIAS("of:N*T*Cspwg-backlightC*");
MODULE_ALIAS("i2c:spwg-backlight");
MODULE_DESCRIPTION("SMBus backlight driver for SPWG notebook panels");
MODULE_LICENSE("Dual MIT/GPL");
